//! Staff extend the grace period that follows a person's last affiliation (R3).

use cardpass_store::Result;
use cardpass_system::clock::{Time, days};

use super::calendar;
use super::error::LifecycleError;
use super::restriction::lock_undeleted;
use crate::audit::{Change, Event, Kind};
use crate::ids::PersonId;
use crate::people::update::PeopleLock;

/// Puts off the lock that follows the last affiliation, or lifts it.
pub async fn extend_grace(
    change: &mut Change,
    people_lock: PeopleLock,
    id: PersonId,
    until: Time,
) -> Result<(), LifecycleError> {
    let (locked, mut person) = lock_undeleted(change, id).await?;
    let end =
        person.ends_at.ok_or(LifecycleError::NotNow("the person's affiliations have no end"))?;
    let latest = end + days(change.settings().lifecycle.max_grace_days);
    // Both are ends of days, and daylight saving time can move one against the other.
    if until <= change.now() || until >= latest + days(1) {
        return Err(LifecycleError::Grace(change.settings().issuer.time_zone.last_day(latest)));
    }
    person.status.grace_until = Some(until.min(latest));
    person.status.save(change, locked).await?;
    change.record(Event::new(Kind::GraceExtended).about(id).with("until", until.min(latest)));
    Ok(calendar::follow_calendar(change, people_lock, id).await?)
}
