//! Where a push service reaches a phone's app.

use cardpass_protocol::{CredentialId, PushSubscription};
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, sql};
use serde::{Deserialize, Serialize};

use super::credential::Credential;
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::ids::PersonId;
use crate::state::Connection;

/// How an app is woken.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Address {
    /// A token that the operator's webhook understands.
    Webhook(String),
    /// The issuer posts there itself.
    WebPush(PushSubscription),
}

/// Stores a phone's address, or with `None` removes it.
pub(crate) async fn set(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    address: Option<&Address>,
) -> Result<()> {
    locked.check(phone.person)?;
    if of(change, phone).await?.as_ref() == address {
        return Ok(());
    }
    let sealed = address
        .map(|address| change.vault().seal_json(associated_data(phone.id, phone.person), &address));
    let update = sql("UPDATE credential SET sealed_push_address = $1 WHERE id = $2");
    update.bind(sealed).bind(phone.id).run(change).await?;
    let event = Event::new(Kind::PushAddressSet).about(phone.person).with("credential", phone.id);
    change.record(event.with("removed", address.is_none()));
    Ok(())
}

/// A phone's address, if its app gave one.
pub async fn of(conn: &mut Connection, phone: &Credential) -> Result<Option<Address>> {
    let select = sql("SELECT sealed_push_address FROM credential WHERE id = $1");
    let sealed: Option<Vec<u8>> = select.bind(phone.id).value(conn).await?;
    sealed
        .map(|sealed| conn.vault().unseal_json(associated_data(phone.id, phone.person), &sealed))
        .transpose()
}

fn associated_data(id: CredentialId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::PushAddress, row: id.0, person: person.0 }
}
