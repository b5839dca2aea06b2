//! Locking an identity whose grace period is over (R3), or that has gone unused (R6).

use cardpass_store::Result;

use super::restriction::restrict;
use crate::audit::restorable::PersonLocked;
use crate::audit::{Change, LockedPerson};
use crate::credentials::suspension::Cause;
use crate::people::status::Locked;
use crate::people::{self, Person};

/// Locks an identity: its sessions end, its phones are suspended, and its person is told.
pub async fn lock(
    change: &mut Change,
    locked: LockedPerson,
    person: &mut Person,
    why: Locked,
) -> Result<()> {
    locked.check(person.id)?;
    person.status.locked = Some(why);
    person.status.warned = None;
    person.status.save(change, locked).await?;
    change.record(PersonLocked { person: person.id, reason: why }.into());
    restrict(change, locked, Cause::Locked).await?;
    people::inform(change, person, "mail-person-locked", &[("why", why.name().into())]).await
}
