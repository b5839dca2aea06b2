//! The mail and the audit event about a phone.

use cardpass_store::Result;

use super::credential::Credential;
use crate::audit::{Change, Event, Kind};
use crate::people;

/// Mails `message` to the phone's holder, with the phone's name and `why` as its arguments.
pub(super) async fn notify_holder(
    change: &mut Change,
    phone: &Credential,
    message: &str,
    why: &str,
) -> Result<()> {
    let arguments = [("phone", phone.phone.name.as_str().into()), ("why", why.into())];
    people::notify_by_id(change, phone.person, message, &arguments).await
}

/// An audit event about a phone and its holder.
pub(super) fn phone_event(kind: Kind, phone: &Credential) -> Event {
    Event::new(kind).about(phone.person).with("credential", phone.id)
}
