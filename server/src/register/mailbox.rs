//! The help desk replaces a mailbox that its person can no longer read.

use super::{Entry, RegisterError, Source};
use crate::audit::{Change, Event, Kind};
use crate::lifecycle::IdentityError;
use crate::person::{self, Confirmer, Email};
use crate::vocabulary::PersonId;

/// Sets the address as one that the RA has confirmed (M5), and tells both mailboxes. `check` says
/// how the caller was identified. The change must have begun with [`super::lock`].
pub async fn replace(
    change: &mut Change,
    id: PersonId,
    (address, check): (&Email, &str),
) -> Result<(), IdentityError> {
    change.lock_person(id).await?;
    let (check, before) = (person::paragraphs(check)?, person::get(change, id).await?);
    if before.standing.deleted.is_some() {
        return Err(IdentityError::NotNow("the person is deleted"));
    }
    let entry = Entry { email: Some(address.clone()), ..Entry::of(&before) };
    let (after, _) =
        super::apply(change, entry, &Source::direct()).await.map_err(RegisterError::into_fault)?;
    person::confirm_email(change, id, Confirmer::HelpDesk).await?;
    let event = Event::new(Kind::MailboxReplaced).about(id).personal("email", address.as_str());
    change.record(event.personal("check", check));
    Ok(person::inform(change, &after, "mail-mailbox", &[]).await?)
}
