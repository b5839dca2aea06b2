//! Revoking a phone for good.

use cardpass_store::Result;

use super::Credential;
use super::notice::{event, tell};
use crate::audit::{Change, Kind};
use crate::credentials;
use crate::login::session;

/// The caller holds the person's lock.
pub async fn revoke_phone(change: &mut Change, phone: &Credential, why: &str) -> Result<()> {
    credentials::revoke(change, phone).await?;
    change.record(event(Kind::PhoneRevoked, phone).with("card", phone.card).with("reason", why));
    session::end_of_credential(change, phone.person, phone.id).await?;
    tell(change, phone, "mail-revoked", why).await
}
