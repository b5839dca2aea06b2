//! Deleting an identity (R3, R4), and restoring one that has not been erased yet.

use cardpass_store::Result;
use cardpass_system::clock::{Time, days};

use super::error::LifecycleError;
use super::restriction::{lock_undeleted, shut_out};
use crate::audit::restorable::{PersonDeleted, PersonRestored, PhoneDeleted};
use crate::audit::{Change, LockedPerson};
use crate::ids::PersonId;
use crate::login::session_end::SessionEnd;
use crate::people::one_time_token::{self, Purpose};
use crate::people::status::{self, Deletion};
use crate::people::{self, Person, password};
use crate::state::Connection;
use crate::{credentials, requests, staff};

/// Ends an identity: its phones, password, sessions and approval. Its records stay
/// until they are erased.
pub async fn delete_person(
    change: &mut Change,
    locked: LockedPerson,
    person: &mut Person,
    why: Deletion,
) -> Result<()> {
    locked.check(person.id)?;
    let id = person.id;
    person.status.deleted = Some((why, change.now()));
    person.status.warned = None;
    person.status.save(change, locked).await?;
    change.record(PersonDeleted { person: id, reason: Some(why) }.into());
    shut_out(change, locked, SessionEnd::Deleted).await?;
    for phone in credentials::active(change, id).await? {
        credentials::delete(change, locked, &phone).await?;
        change.record(PhoneDeleted { person: id, credential: phone.id }.into());
    }
    password::remove_if_since(change, locked, Time(0)).await?;
    let purposes = [Purpose::OF_THE_ADDRESS, &[Purpose::UndoEmail]].concat();
    one_time_token::withdraw(change, locked, &purposes, Time(0)).await?;
    requests::lapse(change, locked).await?;
    // Somebody who only gives up their personal identity keeps their staff account (R11).
    if matches!(why, Deletion::Ended | Deletion::Misconduct) {
        staff::end_grants_of(change, &person.record.national_id).await?;
    }
    let end = change.now().months_later(change.settings().lifecycle.erasure_months);
    let arguments = [("why", why.name().into()), ("end", change.local(end).date().into())];
    people::inform(change, person, "mail-person-deleted", &arguments).await
}

/// Deletes a person, where R4 allows it.
pub async fn delete_for_misconduct(
    change: &mut Change,
    id: PersonId,
) -> Result<(), LifecycleError> {
    let (locked, mut person) = lock_undeleted(change, id).await?;
    if deletable_at(change, &person).await?.is_none_or(|at| change.now() < at) {
        return Err(LifecycleError::NotNow(
            "the person has not been suspended for misconduct long or often enough",
        ));
    }
    Ok(delete_person(change, locked, &mut person, Deletion::Misconduct).await?)
}

/// From when R4 allows the deletion of a person who is suspended for misconduct.
pub async fn deletable_at(conn: &mut Connection, person: &Person) -> Result<Option<Time>> {
    let mut suspensions = status::suspensions(conn, person.id).await?;
    if person.status.deleted.is_some() {
        return Ok(None);
    }
    suspensions.retain(|suspension| suspension.is_for_misconduct);
    let Some(present) = suspensions.iter().find(|suspension| suspension.lifted_at.is_none()) else {
        return Ok(None);
    };
    let settings = &conn.settings().lifecycle;
    let is_repeated = suspensions.len() >= settings.misconduct_suspensions as usize;
    let wait_days = if is_repeated { 0 } else { settings.misconduct_days };
    Ok(Some(present.since + days(wait_days)))
}

/// Brings back a deleted identity, without phones or approval, and says whether it was deleted.
/// A suspension stays. Where the affiliations have ended, a new grace period begins.
pub async fn restore(change: &mut Change, id: PersonId) -> Result<bool> {
    let locked = change.lock_person(id).await?;
    let Person { mut status, ends_at, .. } = people::get(change, id).await?;
    let now = change.now();
    if status.deleted.is_none() {
        return Ok(false);
    }
    status.deleted = None;
    status.locked = None;
    status.warned = None;
    status.seen_at = now;
    if status.applied_at.is_some() {
        status.applied_at = Some(now);
    }
    let has_ended = ends_at.is_some_and(|end| end <= now);
    let new_grace_end = now + days(change.settings().lifecycle.warning_days);
    status.grace_until = has_ended.then_some(new_grace_end);
    change.record(PersonRestored { person: id }.into());
    status.save(change, locked).await?;
    Ok(true)
}
