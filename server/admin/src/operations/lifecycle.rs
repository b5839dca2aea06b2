//! Extending a grace period, deleting and restoring a person, and taking the steps that are due
//! (R3 to R6).

use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::{self, Urgency};
use cardpass_domain::staff::Permission;
use jiff::civil::Date;
use serde::Serialize;

use super::access::{self, PersonChange};
use super::error::{AdminError, Result};
use super::principal::Principal;
use crate::maintenance::clock;

/// The result of taking the steps that are due.
#[derive(Debug, Serialize)]
pub struct StepsTaken {
    /// For how many people a step was due.
    pub people: usize,
}

/// Extends the grace period after a person's last affiliation, to the end of `last_day`.
pub async fn extend_grace(caller: &Principal, id: PersonId, last_day: Date) -> Result<()> {
    let PersonChange { mut change, people_lock, .. } =
        access::begin_on(caller, id, Permission::Govern).await?;
    let until = change.settings().issuer.time_zone.end_of(last_day);
    lifecycle::extend_grace(&mut change, people_lock, id, until).await?;
    Ok(change.commit().await?)
}

/// Deletes a person who has been suspended for misconduct long or often enough (R4).
pub async fn delete(caller: &Principal, id: PersonId) -> Result<()> {
    let PersonChange { mut change, .. } = access::begin_on(caller, id, Permission::Govern).await?;
    lifecycle::delete_for_misconduct(&mut change, id).await?;
    Ok(change.commit().await?)
}

/// Brings back a person who is deleted but not yet erased, without phones or approval.
pub async fn restore(caller: &Principal, id: PersonId) -> Result<()> {
    let PersonChange { mut change, person, .. } =
        access::begin_on(caller, id, Permission::Govern).await?;
    if !lifecycle::restore(&mut change, id).await? {
        return Err(AdminError::Conflict(format!("{} is not deleted", person.label())));
    }
    Ok(change.commit().await?)
}

/// Sends the warnings and makes the locks, deletions and erasures that are due. By running it, the
/// operator also confirms that the clock is right.
pub async fn take_due_steps(caller: &Principal) -> Result<StepsTaken> {
    caller.require_operator()?;
    let mut change = caller.begin().await?;
    clock::confirm(&mut change).await?;
    change.commit().await?;

    let people = lifecycle::run_calendar(caller.app(), caller.actor()).await?;
    lifecycle::rewrite_erased(caller.app(), Urgency::Now).await?;
    Ok(StepsTaken { people })
}
