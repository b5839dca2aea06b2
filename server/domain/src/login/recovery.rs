//! Mailed links for those who have lost something, and the reset of a password: such a link, a
//! code from a phone, and then the new password.

use std::net::IpAddr;
use std::time::Duration;

use cardpass_protocol::Code;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{InternalError, Result};

use super::password::{CodeRefusal, show_code};
use super::session;
use crate::audit::{Actor, Change, Event, Kind};
use crate::credentials;
use crate::mail::Urgency;
use crate::people::attempts::Limit;
use crate::people::one_time_token::{self, Purpose};
use crate::people::password::{self, By, Flaw, Password};
use crate::people::{self};
use crate::state::AppState;
use crate::token::Token;
use crate::verification::Verifier;

/// Links outlast the window, so whoever uses up this limit leaves the person a link that works.
const LINKS: Limit =
    Limit { label: HashLabel::MailedLinks, tries: 3, window: Duration::from_mins(30) };

/// What a link is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Lost {
    Phone,
    Password,
}

/// Mails a link to the person whom `name` names, if any. The caller learns nothing either way.
pub async fn mail_link(change: &mut Change, name: &str, lost: Lost) -> Result<()> {
    let Some(id) = people::named(change, name).await? else { return Ok(()) };
    change.lock_person(id).await?;
    let (purpose, message) = match lost {
        Lost::Phone => (Purpose::ReportLoss, "mail-lost"),
        Lost::Password => (Purpose::Reset, "mail-reset"),
    };
    let (holder, whose) = (people::get(change, id).await?, id.0.to_be_bytes());
    if holder.confirmed_email().is_none()
        || LINKS
            .admit_under(change, Some(id), &[&whose, purpose.name().as_bytes()])
            .await?
            .is_none()
    {
        return Ok(());
    }
    // R7: the first password is chosen after a card login.
    let (message, arguments) = match lost {
        Lost::Password if password::find(change, id).await?.is_none() => {
            ("mail-no-password", vec![])
        }
        _ => (message, vec![("link", one_time_token::link(change, id, purpose, "").await?.into())]),
    };
    change.record(Event::new(Kind::LinkMailed).about(id).with("purpose", purpose.name()));
    let urgency = Urgency::Code(Purpose::Reset.lifetime());
    people::notify(change, &holder, message, &arguments, urgency).await.map(drop)
}

/// Takes the code that goes with a reset's link, and returns the pass for [`reset`].
pub async fn show_code_for_reset(
    app: &AppState,
    verifier: &Verifier,
    link: &Token,
    code: Option<Code>,
    address: IpAddr,
) -> Result<Result<Token, CodeRefusal>> {
    let (mut change, phone) =
        match show_code(app, verifier, link, Purpose::Reset, code, address).await? {
            Ok(shown) => shown,
            Err(refusal) => return Ok(Err(refusal)),
        };
    let token = one_time_token::issue(
        &mut change,
        phone.person,
        Purpose::NewPassword,
        &phone.id.to_string(),
    )
    .await?;
    change.commit().await.map(|()| Ok(token))
}

/// Sets the new password and ends every session. `None` means that the pass has run out, or that
/// its phone has stopped working.
pub async fn reset(
    app: &AppState,
    token: &Token,
    typed: &Password,
    address: IpAddr,
) -> Result<Option<Result<(), Flaw>>> {
    let Some(pass) = one_time_token::find(&mut app.read(), token, Purpose::NewPassword).await?
    else {
        return Ok(None);
    };
    let holder = people::get(&mut app.read(), pass.person).await?;
    let new = match password::prepare(app, &holder, typed, By::Reset).await? {
        Ok(new) => new,
        Err(flaw) => return Ok(Some(Err(flaw))),
    };
    let phone = pass.note.parse().or(Err(InternalError::Damaged("pass")))?;
    let mut change = Change::begin(app, Actor::Person(holder.id, address)).await?;
    if one_time_token::spend(&mut change, token, Purpose::NewPassword).await?.is_none()
        || credentials::find_working(&mut change, phone, holder.id).await?.is_none()
    {
        return Ok(None);
    }
    password::set(&mut change, new, By::Reset).await?;
    session::end_others(&mut change, holder.id, None, "password_set").await?;
    change.commit().await.map(|()| Some(Ok(())))
}
