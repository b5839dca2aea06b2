//! What a suspension, a lock and a deletion have in common: sessions end, and phones stop.

use cardpass_store::Result;

use super::error::LifecycleError;
use crate::audit::restorable::{PersonReleased, PhoneSuspended, SuspensionLifted};
use crate::audit::{Change, LockedPerson};
use crate::credentials;
use crate::credentials::activation::{self, Cancellation};
use crate::credentials::suspension::{self, Cause};
use crate::ids::PersonId;
use crate::login::session;
use crate::login::session_end::SessionEnd;
use crate::people::{self, Person};

/// Locks a person and reads them. A deleted person is refused.
pub(super) async fn lock_undeleted(
    change: &mut Change,
    id: PersonId,
) -> Result<(LockedPerson, Person), LifecycleError> {
    let locked = change.lock_person(id).await?;
    match people::by_id(change, id).await? {
        Some(person) if person.status.deleted.is_none() => Ok((locked, person)),
        _ => Err(LifecycleError::NotNow("the person is deleted")),
    }
}

/// Stores a status from which the caller has removed a restriction, and lifts that cause from the
/// person's phones.
pub(crate) async fn release(
    change: &mut Change,
    locked: LockedPerson,
    person: &mut Person,
    cause: Cause,
) -> Result<()> {
    locked.check(person.id)?;
    person.status.seen_at = change.now();
    person.status.warned = None;
    person.status.save(change, locked).await?;
    change.record(PersonReleased { person: person.id, cause }.into());
    for phone in credentials::active(change, person.id).await? {
        if suspension::remove(change, locked, &phone, cause).await? {
            let event = SuspensionLifted { person: phone.person, credential: phone.id, cause };
            change.record(event.into());
        }
    }
    if person.status.is_good() {
        people::inform(change, person, "mail-person-released", &[]).await?;
    }
    Ok(())
}

/// Shuts a person out, and suspends their phones for this cause.
pub(super) async fn restrict(
    change: &mut Change,
    locked: LockedPerson,
    cause: Cause,
) -> Result<()> {
    let id = locked.id();
    let why = if cause == Cause::Locked { SessionEnd::Locked } else { SessionEnd::Suspended };
    shut_out(change, locked, why).await?;
    for phone in credentials::active(change, id).await? {
        if suspension::add(change, locked, &phone, cause).await? {
            let event = PhoneSuspended { person: phone.person, credential: phone.id, cause };
            change.record(event.into());
        }
    }
    Ok(())
}

/// Cancels a person's activations, and ends their sessions.
pub(super) async fn shut_out(
    change: &mut Change,
    locked: LockedPerson,
    why: SessionEnd,
) -> Result<()> {
    activation::cancel_all(change, locked, Cancellation::NotApproved).await?;
    session::end_others(change, locked, None, why).await
}
