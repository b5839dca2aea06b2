//! Staff lift a suspension (R4), the lock of an unused identity (R6), or a reported loss.

use cardpass_store::{Result, named};

use super::error::LifecycleError;
use super::restriction::{lock_undeleted, release};
use crate::audit::Change;
use crate::credentials::suspension::Cause;
use crate::credentials::{self};
use crate::ids::PersonId;
use crate::people::status::{self, Locked};

named! {
    /// What staff can lift.
    pub enum Restriction {
        /// A suspension by staff.
        Suspension = "suspension",
        /// The lock of an identity that went unused.
        Lock = "lock",
        /// The report that phones are lost.
        Loss = "loss",
    }
}

const NOTHING_TO_LIFT: LifecycleError =
    LifecycleError::NotNow("there is nothing of that kind to lift");

/// Lifts one restriction. The others stay.
pub async fn lift(
    change: &mut Change,
    id: PersonId,
    what: Restriction,
) -> Result<(), LifecycleError> {
    let (locked, mut person) = lock_undeleted(change, id).await?;
    let cause = match what {
        Restriction::Suspension if person.status.is_suspended => {
            person.status.is_suspended = false;
            status::record_lifting(change, locked).await?;
            Cause::Staff
        }
        Restriction::Lock if person.status.locked == Some(Locked::Unused) => {
            person.status.locked = None;
            Cause::Locked
        }
        Restriction::Lock if person.status.locked.is_some() => {
            return Err(LifecycleError::NotNow(
                "that lock ends with a new affiliation or a longer grace period",
            ));
        }
        Restriction::Loss => {
            let lifted = credentials::lift_losses(change, id, None).await?;
            if lifted.is_empty() {
                return Err(NOTHING_TO_LIFT);
            }
            return Ok(());
        }
        Restriction::Suspension | Restriction::Lock => return Err(NOTHING_TO_LIFT),
    };
    Ok(release(change, locked, &mut person, cause).await?)
}
