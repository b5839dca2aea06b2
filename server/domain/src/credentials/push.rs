//! Where a push service reaches a phone's app.

use cardpass_protocol::{CredentialId, PushSubscription};
use cardpass_store::encryption::Place;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, sql};
use serde::{Deserialize, Serialize};

use super::Credential;
use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;
use crate::state::View;

/// How an app is woken.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Address {
    /// A token that the operator's webhook understands.
    Webhook(String),
    /// The issuer posts there itself.
    WebPush(PushSubscription),
}

/// Keeps a phone's address, or with `None` forgets it.
pub(crate) async fn set(
    change: &mut Change,
    phone: &Credential,
    address: Option<&Address>,
) -> Result<()> {
    if of(change, phone).await?.as_ref() == address {
        return Ok(());
    }
    let sealed = address.map(|it| change.vault().seal_json(place(phone.id, phone.person), &it));
    let update = sql("UPDATE credential SET sealed_push_address = $1 WHERE id = $2");
    update.bind(sealed).bind(phone.id).run(change).await?;
    let event = Event::new(Kind::PushAddressSet).about(phone.person).with("credential", phone.id);
    change.record(event.with("removed", address.is_none()));
    Ok(())
}

/// A phone's address, if its app gave one.
pub async fn of(view: &mut View, phone: &Credential) -> Result<Option<Address>> {
    let select = sql("SELECT sealed_push_address FROM credential WHERE id = $1");
    let sealed: Option<Vec<u8>> = select.bind(phone.id).value(view).await?;
    sealed.map(|it| view.vault().unseal_json(place(phone.id, phone.person), &it)).transpose()
}

fn place(id: CredentialId, person: PersonId) -> Place {
    Place { label: ColumnLabel::PushAddress, row: id.0, person: person.0 }
}
