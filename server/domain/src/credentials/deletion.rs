//! Deleting a phone (M9).

use cardpass_protocol::CredentialId;
use cardpass_store::Result;

use super::credential::{Credential, State};
use super::notice::{notify_holder, phone_event};
use crate::audit::{Change, Kind};
use crate::credentials;
use crate::ids::PersonId;
use crate::login::session;

/// Deletes a person's own phone (M9): its seed is erased, and they get a notice. `None` means
/// that they have no such phone. Deleting it again changes nothing.
pub async fn delete_phone(
    change: &mut Change,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    change.lock_person(owner).await?;
    let found = credentials::find_own(change, id, owner).await?;
    if let Some(credential @ Credential { state: State::Active { .. }, .. }) = &found {
        delete(change, credential, "mail-deleted").await?;
    }
    Ok(found)
}

pub(super) async fn delete(change: &mut Change, phone: &Credential, message: &str) -> Result<()> {
    credentials::delete(change, phone).await?;
    change.record(phone_event(Kind::PhoneDeleted, phone));
    session::end_of_credential(change, phone.person, phone.id).await?;
    notify_holder(change, phone, message, "").await
}
