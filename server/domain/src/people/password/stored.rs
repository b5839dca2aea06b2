//! A person's stored password, and the comparison of a typed one with it.

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::hashing::PasswordHash;
use super::rules::Password;
use crate::ids::PersonId;
use crate::state::{AppState, Connection};

/// What is kept of a person's passwords.
#[derive(Clone, PartialEq)]
pub struct Stored {
    /// When the present one was chosen.
    pub set_at: Time,
    /// The present one first.
    pub(super) hashes: Vec<PasswordHash>,
}

/// The person's password, if they have chosen one.
pub async fn find(conn: &mut Connection, person: PersonId) -> Result<Option<Stored>> {
    let select = sql("SELECT set_at, sealed_hashes FROM password WHERE person = $1");
    let Some(row) = select.bind(person).one(conn).await? else { return Ok(None) };
    let set_at = row.get("set_at")?;
    let sealed_hashes: Vec<u8> = row.get("sealed_hashes")?;
    let hashes = conn.vault().unseal_json(associated_data(person), &sealed_hashes)?;
    Ok(Some(Stored { set_at, hashes }))
}

/// Whether `typed` is the present password. It takes as long where there is none.
pub async fn matches(app: &AppState, stored: Option<&Stored>, typed: &Password) -> Result<bool> {
    let present = stored.and_then(|stored| stored.hashes.first()).cloned();
    let present = present.unwrap_or_else(PasswordHash::of_nothing);
    app.hashers().matches(typed.expose(), &present).await
}

pub(super) fn associated_data(person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::PasswordHashes, row: person.0, person: person.0 }
}
