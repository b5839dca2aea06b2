//! A login that a party takes itself and passes on as a name and one secret, as clients of RADIUS
//! and of privacyIDEA do. It opens no session.

use std::net::IpAddr;
use std::sync::Arc;

use cardpass_protocol::CredentialId;
use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;

use super::failed_attempts::{Guess, PasswordShown, validate};
use super::origin::Origin;
use crate::audit::{Actor, Change, Event, Kind};
use crate::people::Handle;
use crate::people::one_time_token::{self, Purpose};
use crate::people::password::{self, Password};
use crate::relying_parties::{Factors, Party};
use crate::state::AppState;
use crate::token::Token;
use crate::verification::{Reason, Request, Verdict, Verifier};

/// How many characters at the end of a secret are the code, where it follows the password.
const DIGITS: usize = 6;

/// What a party passes on.
pub struct DirectLogin<'a> {
    /// Who asks.
    pub party: Arc<Party>,
    /// What the secret holds: a code, a password, or both.
    pub factors: Factors,
    /// The address that the party sent it from.
    pub address: IpAddr,
    /// The party's own client, if it names one. Otherwise all its clients count as one.
    pub client: Option<Origin>,
    /// When it arrived, which picks the code's step however long the password takes.
    pub at: Time,
    /// What the person typed as their name.
    pub name: &'a str,
    /// What the person typed as their password.
    pub secret: &'a str,
    /// What came with the challenge that this answers.
    pub challenge: Option<&'a str>,
    /// Lets the party ask again after a lost answer.
    pub request_id: Option<String>,
}

/// What the party is told.
#[derive(Debug)]
pub enum Outcome {
    /// The login is good, with a code of this phone.
    Accepted(CredentialId),
    /// The password was right. The code is to come with this token.
    Challenge(Token),
    /// It is refused. This names the message for the person.
    Refused(&'static str),
}

/// An unknown person, a wrong password and a wrong code read alike.
const WRONG: Outcome = Outcome::Refused("wrong");

impl Outcome {
    /// What the client may show the person. Its language is the issuer's, since the person's own
    /// would tell who exists.
    pub fn words(&self, app: &AppState) -> String {
        let name = match self {
            Self::Accepted(_) => "accepted",
            Self::Challenge(_) => "prompt",
            Self::Refused(name) => name,
        };
        app.issuer_pages().languages.or_default(None).text(&format!("relayed.{name}"), &[])
    }
}

/// Checks a direct login. If the party takes a password, the code is looked at only after the right
/// one.
pub async fn check(app: &AppState, verifier: &Verifier, login: DirectLogin<'_>) -> Result<Outcome> {
    let Ok(person) = Handle::new(login.name.to_owned(), &app.settings().issuer.country) else {
        return Ok(WRONG);
    };
    // Some clients send nothing at first, to see whether a challenge comes. That is no guess.
    if login.secret.is_empty() {
        return Ok(Outcome::Refused("empty"));
    }
    let typed = match (login.factors, login.challenge) {
        (Factors::Code, _) => login.secret,
        (Factors::PasswordAndCode, _) => {
            let start = login.secret.char_indices().nth_back(DIGITS - 1).map_or(0, |(at, _)| at);
            let (password, code) = login.secret.split_at(start);
            match check_password(app, &login, &person, password).await? {
                Ok(shown) => {
                    shown.change.commit().await?;
                    code
                }
                Err(refusal) => return Ok(refusal),
            }
        }
        (Factors::Challenge, None) => {
            let PasswordShown { mut change, person } =
                match check_password(app, &login, &person, login.secret).await? {
                    Ok(shown) => shown,
                    Err(refusal) => return Ok(refusal),
                };
            let party = login.party.id.to_string();
            let token =
                one_time_token::issue(&mut change, person.id(), Purpose::Challenge, &party).await?;
            change.commit().await?;
            return Ok(Outcome::Challenge(token));
        }
        (Factors::Challenge, Some(token)) => {
            if !spend_challenge(app, &login, &person, token).await? {
                return Ok(Outcome::Refused("challenge"));
            }
            login.secret
        }
    };
    let DirectLogin { party, factors, address, at, request_id, .. } = login;
    let request = Request {
        party,
        address,
        at,
        person,
        code: typed.parse().ok(),
        min_level: None,
        request_id,
    };
    Ok(match verifier.verify(request).await.or(Err(InternalError::Busy))? {
        Verdict::Accepted { credential, .. } => Outcome::Accepted(credential),
        Verdict::Refused(Reason::NoCredential | Reason::WrongCode) => WRONG,
        Verdict::Refused(reason @ (Reason::Replayed | Reason::Expired)) => {
            Outcome::Refused(reason.name())
        }
        // The others need no real code, and would show that the password was right.
        Verdict::Refused(_) if factors == Factors::PasswordAndCode => WRONG,
        Verdict::Refused(reason) => Outcome::Refused(reason.name()),
    })
}

/// Checks the password, and refuses one that has expired.
async fn check_password(
    app: &AppState,
    login: &DirectLogin<'_>,
    handle: &Handle,
    typed: &str,
) -> Result<Result<PasswordShown, Outcome>> {
    let guess = Guess {
        actor: Actor::Party(login.party.id, login.address),
        origin: login.client.clone().unwrap_or(Origin::Address(login.address)),
        name: login.name,
        person: login.party.find_person(&mut app.read(), handle).await?,
        typed: &Password::new(typed.to_owned()),
    };
    let Some(mut shown) = validate(app, guess).await? else {
        return Ok(Err(WRONG));
    };
    if password::has_expired(&mut shown.change, shown.person.id()).await? {
        let event = Event::new(Kind::LoginRefused).about(shown.person.id());
        shown.change.record(event.with("reason", "password_expired"));
        shown.change.commit().await?;
        return Ok(Err(Outcome::Refused("password_expired")));
    }
    Ok(Ok(shown))
}

/// Spends a challenge's token, so that it allows only one code. Says whether the challenge went to
/// this person at this party.
async fn spend_challenge(
    app: &AppState,
    login: &DirectLogin<'_>,
    handle: &Handle,
    token: &str,
) -> Result<bool> {
    let Some(token) = Token::parse(token) else { return Ok(false) };
    let mut change = Change::begin(app, Actor::Party(login.party.id, login.address)).await?;
    let named = login.party.find_person(&mut change, handle).await?;
    let spent = one_time_token::spend(&mut change, &token, Purpose::Challenge).await?;
    change.commit().await?;
    let Some(spent) = spent else { return Ok(false) };
    Ok(Some(spent.person.id()) == named && spent.note == login.party.id.to_string())
}
