//! The mail and the audit event about a phone.

use cardpass_store::Result;

use super::Credential;
use crate::audit::{Change, Event, Kind};
use crate::people;

pub(super) async fn tell(
    change: &mut Change,
    phone: &Credential,
    message: &str,
    why: &str,
) -> Result<()> {
    let arguments = [("phone", phone.phone.name.as_str().into()), ("why", why.into())];
    people::tell(change, phone.person, message, &arguments).await
}

pub fn event(kind: Kind, phone: &Credential) -> Event {
    Event::new(kind).about(phone.person).with("credential", phone.id)
}
