//! The help desk replaces a mailbox that its person can no longer read.

use super::fields::{self, Email};
use super::update::{self, Entry, RegisterError, Source};
use super::{Confirmer, notice};
use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;
use crate::lifecycle::IdentityError;
use crate::people;

/// Sets the address as one that the RA has confirmed (M5), and tells both mailboxes. `check` says
/// how the caller was identified. The change must have begun with [`super::lock`].
pub async fn replace(
    change: &mut Change,
    id: PersonId,
    (address, check): (&Email, &str),
) -> Result<(), IdentityError> {
    change.lock_person(id).await?;
    let (check, before) = (fields::paragraphs(check)?, people::get(change, id).await?);
    if before.standing.deleted.is_some() {
        return Err(IdentityError::NotNow("the person is deleted"));
    }
    let entry = Entry { email: Some(address.clone()), ..Entry::of(&before) };
    let (after, _) =
        update::apply(change, entry, &Source::direct()).await.map_err(RegisterError::into_fault)?;
    people::confirm_email(change, id, Confirmer::HelpDesk).await?;
    let event = Event::new(Kind::MailboxReplaced).about(id).personal("email", address.as_str());
    change.record(event.personal("check", check));
    Ok(notice::inform(change, &after, "mail-mailbox", &[]).await?)
}
