//! Carrying phones over from a card that is ending to the card of the present login.

use cardpass_protocol::CredentialId;
use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::credential::Credential;
use super::follow_card;
use super::notice::{notify_holder, phone_event};
use super::revocation::revoke_phone;
use super::suspension::{self, Cause, lift_suspension};
use super::table;
use crate::audit::{Change, Kind};
use crate::cards;
use crate::cards::review::{self, Dates, WARNINGS};
use crate::credentials;
use crate::login::session::Session;
use crate::state::Connection;

/// An active phone, and what will happen to it because of its card.
#[derive(Debug, Clone)]
pub struct Outlook {
    /// The phone.
    pub credential: Credential,
    /// Why it is suspended.
    pub causes: Vec<Cause>,
    /// When it ends, if its card has been replaced, has expired or is about to.
    pub ends_at: Option<Time>,
    /// Whether it needs a new card, and the session has one.
    pub can_be_carried_over: bool,
}

/// What became of a request to carry phones over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CarriedOver {
    /// This many phones were carried over.
    Phones(u32),
    /// No phone that can be carried over was ticked, and nothing changed.
    NoneTicked,
    /// The session's card no longer passes its check, and nothing changed.
    CardRefused,
}

/// The active phones of a session's person, oldest first.
pub async fn outlooks(conn: &mut Connection, session: &Session) -> Result<Vec<Outlook>> {
    let mut outlooks = Vec::new();
    for credential in credentials::active(conn, session.person).await? {
        let dates = Dates::of(conn, credential.card).await?;
        let now = conn.now();
        let is_ending = dates.replaced_at.is_some() || dates.expires_at - WARNINGS[0] <= now;
        let causes = suspension::causes(conn, &credential).await?;
        let needs_card = is_ending || causes.iter().any(|cause| Cause::OF_THE_CARD.contains(cause));
        let ends_at = dates.ends_at(conn.settings());
        let has_another_card = session.is_by_card() && credential.card != session.card;
        outlooks.push(Outlook {
            can_be_carried_over: needs_card && has_another_card && now < ends_at,
            ends_at: is_ending.then_some(ends_at),
            causes,
            credential,
        });
    }
    Ok(outlooks)
}

/// Of the phones that were `shown`, moves the `ticked` ones to the session's card and revokes the
/// rest. Call [`ask_again`](crate::cards::ask_again) for that card before the change begins.
pub async fn carry_over(
    change: &mut Change,
    session: &Session,
    shown: &[CredentialId],
    ticked: &[CredentialId],
) -> Result<CarriedOver> {
    let locked = change.lock_person(session.person).await?;
    let Ok(card) = cards::check_again(change, session.card).await? else {
        return Ok(CarriedOver::CardRefused);
    };
    let mut phones = Vec::new();
    for outlook in outlooks(change, session).await? {
        if outlook.can_be_carried_over && shown.contains(&outlook.credential.id) {
            // Apply any stored revocation of the old card first, or the phone would escape it.
            follow_card::follow_card(change, outlook.credential.card).await?;
            phones.push(outlook.credential.id);
        }
    }
    let mut active = credentials::active(change, session.person).await?;
    active.retain(|phone| phones.contains(&phone.id));
    let (kept, rest): (Vec<_>, Vec<_>) =
        active.iter().partition(|phone| ticked.contains(&phone.id));
    if kept.is_empty() {
        return Ok(CarriedOver::NoneTicked);
    }
    for phone in &kept {
        let level = phone.level.min(card.level());
        table::move_to(change, locked, phone, session.card, level).await?;
        let moved = phone_event(Kind::PhoneCarriedOver, phone).with("from", phone.card);
        change.record(moved.with("card", session.card).with("level", level));
        notify_holder(change, phone, "mail-carried-over", "").await?;
        for cause in Cause::OF_THE_CARD {
            lift_suspension(change, phone.id, cause).await?;
        }
    }
    for phone in rest {
        revoke_phone(change, locked, phone, "left_behind").await?;
    }
    for phone in &active {
        // An old card that has no phone left is no longer followed.
        follow_card::follow_card(change, phone.card).await?;
    }
    review::follow(change, locked, session.card, &card).await?;
    Ok(CarriedOver::Phones(kept.len() as u32))
}
