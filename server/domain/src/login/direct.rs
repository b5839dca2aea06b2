//! A login that a party takes itself and relays as a name and one secret, as clients of RADIUS and
//! of privacyIDEA do. It opens no session.

use std::net::IpAddr;
use std::sync::Arc;

use cardpass_protocol::CredentialId;
use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;

use super::origin::Origin;
use super::password::{Guess, PasswordShown, validate};
use crate::audit::{Actor, Change, Event, Kind};
use crate::people::Handle;
use crate::people::one_time_token::{self, Purpose};
use crate::people::password::{self, Password};
use crate::relying_parties::{Factors, Party};
use crate::state::AppState;
use crate::token::Token;
use crate::verification::{Reason, Request, Verdict, Verifier};

const DIGITS: usize = 6;

/// What a party relays.
#[allow(missing_docs)]
pub struct DirectLogin<'a> {
    pub party: Arc<Party>,
    pub factors: Factors,
    pub address: IpAddr,
    /// The party's own client, if it names one. Otherwise all its clients count as one.
    pub client: Option<Origin>,
    /// When it arrived, which picks the code's step however long the password takes.
    pub at: Time,
    pub name: &'a str,
    pub secret: &'a str,
    /// What came with the challenge that this answers.
    pub challenge: Option<&'a str>,
    pub request_id: Option<String>,
}

/// What the party is told.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum Outcome {
    Accepted(CredentialId),
    /// The password was right. The code is to come with this token.
    Challenge(Token),
    /// With the name of the message for the person.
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

/// Judges it. A code is looked at only after the right password, if the party takes one.
pub async fn check(
    app: &AppState,
    verifier: &Verifier,
    relayed: DirectLogin<'_>,
) -> Result<Outcome> {
    let Ok(person) = Handle::new(relayed.name.to_owned(), &app.settings().issuer.country) else {
        return Ok(WRONG);
    };
    // Some clients send nothing at first, to see whether a challenge comes. That is no guess.
    if relayed.secret.is_empty() {
        return Ok(Outcome::Refused("empty"));
    }
    let typed = match (relayed.factors, relayed.challenge) {
        (Factors::Code, _) => relayed.secret,
        (Factors::PasswordAndCode, _) => {
            let start = relayed.secret.char_indices().nth_back(DIGITS - 1).map_or(0, |(at, _)| at);
            let (password, code) = relayed.secret.split_at(start);
            match show(app, &relayed, &person, password).await? {
                Ok(shown) => shown.change.commit().await.map(|()| code)?,
                Err(refusal) => return Ok(refusal),
            }
        }
        (Factors::Challenge, None) => {
            let PasswordShown { mut change, person } =
                match show(app, &relayed, &person, relayed.secret).await? {
                    Ok(shown) => shown,
                    Err(refusal) => return Ok(refusal),
                };
            let token = one_time_token::issue(
                &mut change,
                person,
                Purpose::Challenge,
                &relayed.party.id.to_string(),
            )
            .await?;
            return change.commit().await.map(|()| Outcome::Challenge(token));
        }
        (Factors::Challenge, Some(token)) if spend(app, &relayed, &person, token).await? => {
            relayed.secret
        }
        (Factors::Challenge, Some(_)) => return Ok(Outcome::Refused("challenge")),
    };
    let DirectLogin { party, factors, address, at, request_id, .. } = relayed;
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

async fn show(
    app: &AppState,
    relayed: &DirectLogin<'_>,
    handle: &Handle,
    typed: &str,
) -> Result<Result<PasswordShown, Outcome>> {
    let guess = Guess {
        actor: Actor::Party(relayed.party.id, relayed.address),
        origin: relayed.client.clone().unwrap_or(Origin::Address(relayed.address)),
        name: relayed.name,
        person: relayed.party.find_person(&mut app.read(), handle).await?,
        typed: &Password::new(typed.to_owned()),
    };
    let Some(mut shown) = validate(app, guess).await? else {
        return Ok(Err(WRONG));
    };
    if password::has_expired(&mut shown.change, shown.person).await? {
        let event = Event::new(Kind::LoginRefused).about(shown.person);
        shown.change.record(event.with("reason", "password_expired"));
        return shown.change.commit().await.map(|()| Err(Outcome::Refused("password_expired")));
    }
    Ok(Ok(shown))
}

/// Whether the token is of a challenge to this person at this party. It allows one code.
async fn spend(
    app: &AppState,
    relayed: &DirectLogin<'_>,
    handle: &Handle,
    token: &str,
) -> Result<bool> {
    let Some(token) = Token::parse(token) else { return Ok(false) };
    let mut change = Change::begin(app, Actor::Party(relayed.party.id, relayed.address)).await?;
    let named = relayed.party.find_person(&mut change, handle).await?;
    let pass = one_time_token::spend(&mut change, &token, Purpose::Challenge).await?;
    change.commit().await?;
    Ok(pass.is_some_and(|pass| {
        Some(pass.person) == named && pass.note == relayed.party.id.to_string()
    }))
}
