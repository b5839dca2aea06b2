//! Mailed links for those who have lost something, and the reset of a password: such a link, a
//! code from a phone, and then the new password.

use std::net::IpAddr;
use std::time::Duration;

use cardpass_protocol::Code;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{InternalError, Result};

use super::password::{CodeRefusal, CodeShown, show_code};
use super::session;
use super::session_end::SessionEnd;
use crate::audit::{Actor, Change, Event, Kind};
use crate::credentials;
use crate::mail::Urgency;
use crate::people;
use crate::people::attempts::Limit;
use crate::people::one_time_token::{self, Purpose};
use crate::people::password::{self, By, Flaw, Password};
use crate::state::AppState;
use crate::token::Token;
use crate::verification::Verifier;

/// Links outlast the window, so whoever uses up this limit leaves the person a link that works.
const LINKS: Limit =
    Limit { label: HashLabel::MailedLinks, tries: 3, window: Duration::from_mins(30) };

/// What a link is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lost {
    /// To suspend the person's phones.
    Phone,
    /// To reset the password.
    Password,
}

/// Mails a link to the person whom `name` names, if any. The caller learns nothing either way.
pub async fn mail_link(change: &mut Change, name: &str, lost: Lost) -> Result<()> {
    let Some(id) = people::named(change, name).await? else { return Ok(()) };
    let locked = change.lock_person(id).await?;
    let (purpose, message) = match lost {
        Lost::Phone => (Purpose::ReportLoss, "mail-lost"),
        Lost::Password => (Purpose::Reset, "mail-reset"),
    };
    let holder = people::get(change, id).await?;
    if holder.confirmed_email().is_none() {
        return Ok(());
    }
    let key = [&id.0.to_be_bytes(), purpose.name().as_bytes()];
    if LINKS.admit_under(change, Some(locked), &key).await?.is_none() {
        return Ok(());
    }
    // R7: the first password is chosen after a card login.
    let has_nothing_to_reset =
        lost == Lost::Password && password::find(change, id).await?.is_none();
    let (message, arguments) = if has_nothing_to_reset {
        ("mail-no-password", vec![])
    } else {
        let link = one_time_token::link(change, id, purpose, "").await?;
        (message, vec![("link", link.into())])
    };
    change.record(Event::new(Kind::LinkMailed).about(id).with("purpose", purpose.name()));
    let urgency = Urgency::Code(Purpose::Reset.lifetime());
    people::notify(change, &holder, message, &arguments, urgency).await?;
    Ok(())
}

/// Takes the code that goes with a reset's link, and returns the one-time token for [`reset`].
pub async fn show_code_for_reset(
    app: &AppState,
    verifier: &Verifier,
    link: &Token,
    code: Option<Code>,
    address: IpAddr,
) -> Result<Result<Token, CodeRefusal>> {
    let CodeShown { mut change, phone, .. } =
        match show_code(app, verifier, link, Purpose::Reset, code, address).await? {
            Ok(shown) => shown,
            Err(refusal) => return Ok(Err(refusal)),
        };
    let note = phone.id.to_string();
    let token =
        one_time_token::issue(&mut change, phone.person, Purpose::NewPassword, &note).await?;
    change.commit().await?;
    Ok(Ok(token))
}

/// Sets the new password and ends every session. `None` means that the token has run out, or that
/// its phone has stopped working.
pub async fn reset(
    app: &AppState,
    token: &Token,
    typed: &Password,
    address: IpAddr,
) -> Result<Option<Result<(), Flaw>>> {
    let Some(found) = one_time_token::find(&mut app.read(), token, Purpose::NewPassword).await?
    else {
        return Ok(None);
    };
    let holder = people::get(&mut app.read(), found.person).await?;
    let new = match password::prepare(app, &holder, typed, By::Reset).await? {
        Ok(new) => new,
        Err(flaw) => return Ok(Some(Err(flaw))),
    };
    let phone = found.note.parse().or(Err(InternalError::Damaged("pass")))?;
    let mut change = Change::begin(app, Actor::Person(holder.id, address)).await?;
    let Some(spent) = one_time_token::spend(&mut change, token, Purpose::NewPassword).await? else {
        return Ok(None);
    };
    if credentials::find_working(&mut change, phone, holder.id).await?.is_none() {
        return Ok(None);
    }
    password::set(&mut change, spent.person, new, By::Reset).await?;
    session::end_others(&mut change, spent.person, None, SessionEnd::PasswordSet).await?;
    change.commit().await?;
    Ok(Some(Ok(())))
}
