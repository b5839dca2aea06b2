//! Who may activate a phone (M2, M5), and how many phones they may have.

use cardpass_protocol::CredentialId;
use cardpass_store::Result;

use crate::ids::PersonId;
use crate::state::Connection;
use crate::{credentials, people, requests};

/// Whether the person has an approved request and a confirmed address (M2, M5).
pub async fn is_allowed(conn: &mut Connection, person: &people::Person) -> Result<bool> {
    let is_fit = person.status.is_good() && person.confirmed_email().is_some();
    Ok(is_fit && requests::is_approved(conn, person.id).await?)
}

/// Whether the person may have one more phone, or this one in the place of another.
pub async fn may_add_phone(
    conn: &mut Connection,
    person: PersonId,
    replaces: Option<CredentialId>,
) -> Result<bool> {
    let phones = credentials::active(conn, person).await?;
    let is_replacement = phones.iter().any(|phone| Some(phone.id) == replaces);
    Ok(is_replacement || phones.len() < conn.settings().credentials.max_phones as usize)
}
