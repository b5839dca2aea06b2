//! The help desk replaces a mailbox that its person can no longer read.

use super::fields::{self, Email};
use super::notice;
use super::person::Confirmer;
use super::update::{self, Entry, Source, UpdateError};
use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;
use crate::lifecycle::LifecycleError;
use crate::people;
use crate::people::update::PeopleLock;

/// Sets the address as one that the RA has confirmed (M5), and tells both mailboxes. `check` says
/// how the caller was identified.
pub async fn replace(
    change: &mut Change,
    _people_lock: PeopleLock,
    id: PersonId,
    address: &Email,
    check: &str,
) -> Result<(), LifecycleError> {
    let locked = change.lock_person(id).await?;
    let check = fields::paragraphs(check)?;
    let before = people::get(change, id).await?;
    if before.status.deleted.is_some() {
        return Err(LifecycleError::NotNow("the person is deleted"));
    }
    let entry = Entry { email: Some(address.clone()), ..Entry::of(&before) };
    let (after, _) = update::apply(change, entry, &Source::direct())
        .await
        .map_err(UpdateError::into_internal)?;
    people::confirm_email(change, locked, Confirmer::HelpDesk).await?;
    let event = Event::new(Kind::MailboxReplaced).about(id).personal("email", address.as_str());
    change.record(event.personal("check", check));
    Ok(notice::inform(change, &after, "mail-mailbox", &[]).await?)
}
