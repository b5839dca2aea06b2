//! Deleting a phone (M9).

use cardpass_protocol::CredentialId;
use cardpass_store::Result;

use super::credential::Credential;
use super::notice::notify_holder;
use super::table;
use crate::audit::restorable::PhoneDeleted;
use crate::audit::{Change, LockedPerson};
use crate::credentials;
use crate::ids::PersonId;
use crate::login::session;
use crate::login::session_end::SessionEnd;

/// Deletes a person's own phone (M9): its seed is erased, and they get a notice. `None` means
/// that they have no such phone. Deleting it again changes nothing.
pub async fn delete_phone(
    change: &mut Change,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    let locked = change.lock_person(owner).await?;
    let found = credentials::find_own(change, id, owner).await?;
    if let Some(credential) = &found
        && credential.is_active()
    {
        delete(change, locked, credential, "mail-deleted").await?;
    }
    Ok(found)
}

/// Deletes an active phone, ends its sessions, and sends its holder the mail `message`.
pub(super) async fn delete(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    message: &str,
) -> Result<()> {
    table::delete(change, locked, phone).await?;
    change.record(PhoneDeleted { person: phone.person, credential: phone.id }.into());
    session::end_of_credential(change, locked, phone.id, SessionEnd::PhoneDeleted).await?;
    notify_holder(change, phone, message, "").await
}
