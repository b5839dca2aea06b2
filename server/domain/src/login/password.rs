//! The second way in: the password, and then a code from a phone, at that phone's level.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use cardpass_protocol::Code;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{InternalError, Result};

use super::Login;
use super::origin::Origin;
use super::session::{self, Client, Fresh, Method, Session};
use crate::audit::{Actor, Change, Event, Kind};
use crate::credentials;
use crate::ids::PersonId;
use crate::people::attempts::Limit;
use crate::people::one_time_token::{self, Purpose};
use crate::people::password::{self, By, GUESSES, NewPassword, Password};
use crate::people::{self, Handle};
use crate::relying_parties::Party;
use crate::state::AppState;
use crate::token::Token;
use crate::verification::{Reason, Request, Verdict, Verifier};

/// Guessers from many sources must not flood a mailbox.
const NOTICES: Limit =
    Limit { label: HashLabel::BlockNotices, tries: 3, window: Duration::from_hours(1) };

/// The right password has been shown. The change is open, and holds the person's lock.
#[allow(missing_docs)]
pub struct PasswordShown {
    pub change: Change,
    pub person: PersonId,
}

/// Why a code took nobody further.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CodeRefusal {
    /// The earlier step has run out, or was used.
    NoPass,
    /// As a relying party would hear it.
    Refused(Reason),
}

/// Judges a password. A person who is unknown, has none or is blocked for this source gets the
/// same `None` as a wrong one, after the same work.
pub async fn show(
    app: &AppState,
    name: &str,
    typed: &Password,
    address: IpAddr,
) -> Result<Option<PasswordShown>> {
    let person = people::named(&mut app.read(), name).await?;
    let origin = Origin::Address(address);
    validate(app, Guess { actor: Actor::Visitor(address), origin, name, person, typed }).await
}

/// A password that somebody has typed in a person's name.
pub(super) struct Guess<'a> {
    /// Each party counts wrong passwords by itself.
    pub actor: Actor,
    pub origin: Origin,
    pub name: &'a str,
    /// Whom the name stands for there.
    pub person: Option<PersonId>,
    pub typed: &'a Password,
}

/// [`show`], at the portal or at a party.
pub(super) async fn validate(app: &AppState, guess: Guess<'_>) -> Result<Option<PasswordShown>> {
    let Guess { actor, origin, name, person, typed } = guess;
    // The try is counted first, so that of many at once only five are looked at.
    let mut change = Change::begin(app, actor.clone()).await?;
    change.lock_ids(person.map(|person| person.0)).await?;
    let account = person.map_or_else(|| format!("?{name}"), |person| person.to_string());
    let key = [account, origin.key(), actor.to_string()];
    let key = key.each_ref().map(String::as_bytes);
    let attempt = GUESSES.admit_under(&mut change, person, &key).await?;
    let stored = password::find(&mut change, person.unwrap_or(NOBODY)).await?;
    change.commit().await?;

    let is_right = password::matches(app, stored.as_ref(), typed).await;

    let mut change = Change::begin(app, actor).await?;
    let is_right = match (is_right, &attempt) {
        (Err(fault), Some(attempt)) => {
            // It was not looked at.
            attempt.refund(&mut change).await?;
            return change.commit().await.and(Err(fault));
        }
        (outcome, _) => outcome?,
    };
    change.lock_ids(person.map(|person| person.0)).await?;
    let is_current = password::find(&mut change, person.unwrap_or(NOBODY)).await? == stored;
    let (reason, blocked) = match (person, attempt) {
        (Some(person), Some(attempt)) if is_right && is_current => {
            attempt.refund(&mut change).await?;
            change.record(Event::new(Kind::PasswordAccepted).about(person));
            return Ok(Some(PasswordShown { change, person }));
        }
        (_, None) => ("blocked", None),
        (None, _) => ("unknown", None),
        (Some(person), Some(attempt)) => ("wrong", attempt.is_last.then_some(person)),
    };
    change.record(Event::new(Kind::PasswordRefused).about(person).with("reason", reason));
    if let Some(person) = blocked {
        announce_block(&mut change, person, &origin).await?;
    }
    change.commit().await.map(|()| None)
}

/// No id that is drawn.
const NOBODY: PersonId = PersonId(0);

async fn announce_block(change: &mut Change, person: PersonId, origin: &Origin) -> Result<()> {
    let until = change.now() + GUESSES.window;
    change.record(
        Event::new(Kind::SourceBlocked)
            .about(person)
            .with("until", until)
            .personal("client", origin),
    );
    if NOTICES.admit(change, person).await?.is_some() {
        let arguments =
            [("address", origin.to_string().into()), ("until", change.local(until).into())];
        people::inform_by_id(change, person, "mail-source-blocked", &arguments).await?;
    }
    Ok(())
}

impl PasswordShown {
    /// Returns the pass for [`finish`].
    pub async fn go_on_to_code(mut self) -> Result<Token> {
        let token =
            one_time_token::issue(&mut self.change, self.person, Purpose::SecondStep, "").await?;
        self.change.commit().await.map(|()| token)
    }
}

/// Takes the code that follows the password. The caller commits the change.
pub async fn finish(
    app: &AppState,
    verifier: &Verifier,
    token: &Token,
    code: Option<Code>,
    client: Client,
) -> Result<Result<(Change, Login), CodeRefusal>> {
    let shown = show_code(app, verifier, token, Purpose::SecondStep, code, client.address);
    let (mut change, phone) = match shown.await? {
        Ok(shown) => shown,
        Err(refusal) => return Ok(Err(refusal)),
    };
    let session = Session::by_phone(&phone, Method::Password, client, change.now());
    let login = super::open(&mut change, session).await?;
    Ok(Ok((change, login)))
}

/// Has the one verification judge a code of the pass's person, with the portal as the party. If it
/// is accepted, returns a change that has spent the pass, and the phone.
pub(super) async fn show_code(
    app: &AppState,
    verifier: &Verifier,
    token: &Token,
    purpose: Purpose,
    code: Option<Code>,
    address: IpAddr,
) -> Result<Result<(Change, credentials::Credential), CodeRefusal>> {
    let (at, settings) = (app.now(), app.settings());
    let Some(pass) = one_time_token::find(&mut app.read(), token, purpose).await? else {
        return Ok(Err(CodeRefusal::NoPass));
    };
    let id = people::get(&mut app.read(), pass.person).await?.record.national_id;
    let person = Handle::new(id.to_string(), &settings.issuer.country)
        .or(Err(InternalError::Damaged("person")))?;
    let party = Arc::new(Party::portal(settings));
    let request = Request { party, address, at, person, code, min_level: None, request_id: None };
    let id = match verifier.verify(request).await.or(Err(InternalError::Busy))? {
        Verdict::Accepted { credential, .. } => credential,
        Verdict::Refused(reason) => return Ok(Err(CodeRefusal::Refused(reason))),
    };
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    if one_time_token::spend(&mut change, token, purpose).await?.is_none() {
        return Ok(Err(CodeRefusal::NoPass));
    }
    // It may have been deleted or suspended since its code was accepted.
    Ok(match credentials::find_working(&mut change, id, pass.person).await? {
        Some(phone) => Ok((change, phone)),
        None => Err(CodeRefusal::Refused(Reason::NoCredential)),
    })
}

/// What a session's login counts as when it chooses a password.
pub fn right_of(session: &Session) -> By {
    if session.is_by_card() { By::Card } else { By::Password }
}

/// Sets the password of a person who is logged in, and ends their other sessions.
pub async fn set(change: &mut Change, me: &Fresh<'_>, new: NewPassword) -> Result<()> {
    if new.person() != me.person {
        return Err(InternalError::Damaged("password, which is another person's"));
    }
    change.lock_person(me.person).await?;
    password::set(change, new, right_of(me)).await?;
    session::end_others(change, me.person, Some(me.id), "password_set").await
}
