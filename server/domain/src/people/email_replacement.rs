//! The help desk replaces a mailbox that its person can no longer read.

use super::fields::{self, Email};
use super::notice;
use super::person::Confirmer;
use super::update::{self, Entry, Source, UpdateError};
use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;
use crate::lifecycle::LifecycleError;
use crate::people;

/// Sets the address as one that the RA has confirmed (M5), and tells both mailboxes. `check` says
/// how the caller was identified. The change must have begun with [`super::lock`].
pub async fn replace(
    change: &mut Change,
    id: PersonId,
    address: &Email,
    check: &str,
) -> Result<(), LifecycleError> {
    change.lock_person(id).await?;
    let (check, before) = (fields::paragraphs(check)?, people::get(change, id).await?);
    if before.status.deleted.is_some() {
        return Err(LifecycleError::NotNow("the person is deleted"));
    }
    let entry = Entry { email: Some(address.clone()), ..Entry::of(&before) };
    let (after, _) =
        update::apply(change, entry, &Source::direct()).await.map_err(UpdateError::into_fault)?;
    people::confirm_email(change, id, Confirmer::HelpDesk).await?;
    let event = Event::new(Kind::MailboxReplaced).about(id).personal("email", address.as_str());
    change.record(event.personal("check", check));
    Ok(notice::inform(change, &after, "mail-mailbox", &[]).await?)
}
