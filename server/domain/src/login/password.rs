//! Logging in with the password and then a code from a phone, at that phone's level.

use std::net::IpAddr;
use std::sync::Arc;

use cardpass_protocol::Code;
use cardpass_store::{InternalError, Result};

use super::session_end::SessionEnd;

pub use super::failed_attempts::PasswordShown;

use super::failed_attempts::{Guess, Typed, validate};
use super::origin::Origin;
use super::session::{self, Client, Fresh, Method, Session};
use super::start::{self, Login};
use crate::audit::{Actor, Change, LockedPerson};
use crate::credentials::{self, Credential};
use crate::people::one_time_token::{self, Purpose};
use crate::people::password::{self, By, NewPassword, Password};
use crate::people::{self, Handle};
use crate::relying_parties::Party;
use crate::state::AppState;
use crate::token::Token;
use crate::verification::{Reason, Request, Verdict, Verifier};

/// Why a code did not complete its step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CodeRefusal {
    /// The one-time token of the earlier step has run out, or was used.
    NoToken,
    /// The verifier refused the code, for the reason that a relying party would be given.
    Refused(Reason),
}

/// Checks a password that was typed on the portal. A person who is unknown, has no password or is
/// blocked for this address gets the same `None` as a wrong password, after the same work.
pub async fn show(
    app: &AppState,
    name: &str,
    typed: &Password,
    address: IpAddr,
) -> Result<Option<PasswordShown>> {
    let person = people::named(&mut app.read(), name).await?;
    let origin = Origin::Address(address);
    let typed = Typed::Own(typed);
    validate(app, Guess { actor: Actor::Visitor(address), origin, name, person, typed }).await
}

impl PasswordShown {
    /// Commits, and returns the one-time token for [`finish`].
    pub async fn go_on_to_code(mut self) -> Result<Token> {
        let token =
            one_time_token::issue(&mut self.change, self.person.id(), Purpose::SecondStep, "")
                .await?;
        self.change.commit().await?;
        Ok(token)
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
    let CodeShown { mut change, locked, phone } = match shown.await? {
        Ok(shown) => shown,
        Err(refusal) => return Ok(Err(refusal)),
    };
    let session = Session::by_phone(&phone, Method::Password, client, change.now());
    let login = start::open(&mut change, locked, session).await?;
    Ok(Ok((change, login)))
}

/// Proof that a code has been accepted.
pub(super) struct CodeShown {
    /// The open change that has spent the one-time token.
    pub change: Change,
    pub locked: LockedPerson,
    /// The phone that made the code.
    pub phone: Credential,
}

/// Has the verifier check a code of the token's person, with the portal as the party. An accepted
/// code spends the token.
pub(super) async fn show_code(
    app: &AppState,
    verifier: &Verifier,
    token: &Token,
    purpose: Purpose,
    code: Option<Code>,
    address: IpAddr,
) -> Result<Result<CodeShown, CodeRefusal>> {
    let at = app.now();
    let settings = app.settings();
    let Some(found) = one_time_token::find(&mut app.read(), token, purpose).await? else {
        return Ok(Err(CodeRefusal::NoToken));
    };
    let national_id = people::get(&mut app.read(), found.person).await?.record.national_id;
    let person = Handle::new(national_id.to_string(), &settings.issuer.country)
        .or(Err(InternalError::Damaged("person")))?;
    let party = Arc::new(Party::portal(settings));
    let request = Request {
        party,
        address,
        client: None,
        at,
        person,
        code,
        min_level: None,
        request_id: None,
    };
    let id = match verifier.verify(request).await.or(Err(InternalError::Busy))? {
        Verdict::Accepted { credential, .. } => credential,
        Verdict::Refused(reason) => return Ok(Err(CodeRefusal::Refused(reason))),
    };
    let mut change = Change::begin(app, Actor::Visitor(address)).await?;
    let Some(spent) = one_time_token::spend(&mut change, token, purpose).await? else {
        return Ok(Err(CodeRefusal::NoToken));
    };
    // It may have been deleted or suspended since its code was accepted.
    Ok(match credentials::find_working(&mut change, id, found.person).await? {
        Some(phone) => Ok(CodeShown { change, locked: spent.person, phone }),
        None => Err(CodeRefusal::Refused(Reason::NoCredential)),
    })
}

/// What a session's login counts as when it chooses a password.
pub fn chosen_by(session: &Session) -> By {
    if session.is_by_card() { By::Card } else { By::Password }
}

/// Sets the password of a person who is logged in, and ends their other sessions.
pub async fn set(change: &mut Change, me: &Fresh<'_>, new: NewPassword) -> Result<()> {
    if new.person() != me.person {
        return Err(InternalError::Damaged("password, which is another person's"));
    }
    let locked = change.lock_person(me.person).await?;
    password::set(change, locked, new, chosen_by(me)).await?;
    session::end_others(change, locked, Some(me), SessionEnd::PasswordSet).await
}
