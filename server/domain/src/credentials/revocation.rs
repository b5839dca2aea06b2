//! Revoking a phone for good.

use cardpass_store::Result;

use super::credential::Credential;
use super::notice::{notify_holder, phone_event};
use crate::audit::{Change, Kind};
use crate::credentials;
use crate::login::session;

/// The caller holds the person's lock.
pub async fn revoke_phone(change: &mut Change, phone: &Credential, why: &str) -> Result<()> {
    credentials::revoke(change, phone).await?;
    change.record(
        phone_event(Kind::PhoneRevoked, phone).with("card", phone.card).with("reason", why),
    );
    session::end_of_credential(change, phone.person, phone.id).await?;
    notify_holder(change, phone, "mail-revoked", why).await
}
