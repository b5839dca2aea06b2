//! Revoking a phone for good.

use cardpass_store::Result;

use super::credential::Credential;
use super::notice::{notify_holder, phone_event};
use super::table;
use crate::audit::{Change, Kind, LockedPerson};
use crate::login::session;

/// Revokes an active phone, ends its sessions, and tells its holder why.
pub async fn revoke_phone(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    why: &str,
) -> Result<()> {
    table::revoke(change, locked, phone).await?;
    let event = phone_event(Kind::PhoneRevoked, phone).with("card", phone.card);
    change.record(event.with("reason", why));
    session::end_of_credential(change, locked, phone.id).await?;
    notify_holder(change, phone, "mail-revoked", why).await
}
