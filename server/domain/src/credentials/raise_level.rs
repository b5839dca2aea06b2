//! Raising a phone's level (M12).

use cardpass_protocol::{CredentialId, Level};
use cardpass_store::Result;

use super::credential::Credential;
use super::follow_card::follow_card;
use super::notice::{notify_holder, phone_event};
use super::table;
use crate::audit::{Change, Kind};
use crate::cards::{self, review};
use crate::config::Settings;
use crate::credentials;
use crate::login::session::{Fresh, Session};

/// Why a level was not raised.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RaiseRefusal {
    /// The person has no such phone that works.
    NoSuchPhone,
    /// It is above the ceiling, the login's level or what its keys allow, or not above the phone's.
    OutOfReach,
    /// The card behind the login no longer passes its check.
    CardRefused,
}

/// The level to which this session could raise a phone, if that is above its own.
pub fn highest_level(settings: &Settings, session: &Session, phone: &Credential) -> Option<Level> {
    let highest = session.level.min(settings.credentials.ceiling).min(phone.phone.max_level());
    (highest > phone.level && !phone.is_suspended).then_some(highest)
}

/// Raises a person's own phone. It follows the login's card from then on, since its level rests
/// on that. Call [`ask_again`](crate::cards::ask_again) before the change begins.
pub async fn raise_level(
    change: &mut Change,
    me: &Fresh<'_>,
    id: CredentialId,
    level: Level,
) -> Result<Result<(), RaiseRefusal>> {
    let locked = change.lock_person(me.person).await?;
    let Some(before) = credentials::find_own(change, id, me.person).await? else {
        return Ok(Err(RaiseRefusal::NoSuchPhone));
    };
    // Apply any stored revocation of the old card first, or the phone would escape it.
    follow_card(change, before.card).await?;
    let Some(phone) = credentials::find_active(change, id, me.person).await? else {
        return Ok(Err(RaiseRefusal::NoSuchPhone));
    };
    let Ok(card) = cards::check_again(change, me.card).await? else {
        return Ok(Err(RaiseRefusal::CardRefused));
    };
    let highest =
        highest_level(change.settings(), me, &phone).map(|highest| highest.min(card.level()));
    if level <= phone.level || Some(level) > highest {
        return Ok(Err(RaiseRefusal::OutOfReach));
    }
    table::move_to(change, locked, &phone, me.card, level).await?;
    let raised =
        phone_event(Kind::LevelRaised, &phone).with("from", phone.level).with("level", level);
    change.record(raised.with("card", me.card));
    notify_holder(change, &phone, "mail-level", level.name()).await?;
    follow_card(change, phone.card).await?;
    review::follow(change, locked, me.card, &card).await?;
    Ok(Ok(()))
}
