//! Revoking a phone for good.

use cardpass_store::Result;

use super::credential::Credential;
use super::notice::notify_holder;
use super::table;
use crate::audit::restorable::PhoneRevoked;
use crate::audit::{Change, LockedPerson};
use crate::login::session;
use crate::login::session_end::SessionEnd;

/// Revokes an active phone, ends its sessions, and tells its holder why.
pub async fn revoke_phone(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    why: &str,
) -> Result<()> {
    table::revoke(change, locked, phone).await?;
    let event = PhoneRevoked {
        person: phone.person,
        credential: phone.id,
        card: phone.card,
        reason: why.to_owned(),
    };
    change.record(event.into());
    session::end_of_credential(change, locked, phone.id, SessionEnd::PhoneRevoked).await?;
    notify_holder(change, phone, "mail-revoked", why).await
}
