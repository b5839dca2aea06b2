//! Suspending, locking, deleting and restoring a person (R3, R4).

use cardpass_protocol::text::TextError;
use cardpass_store::{InternalError, Result, named};
use cardpass_system::clock::{Time, days};

use super::calendar;
use crate::audit::{Change, Event, Kind};
use crate::credentials::activation::{self, Cancellation};
use crate::credentials::suspension::{self, Cause};
use crate::credentials::{self, phone_event};
use crate::ids::PersonId;
use crate::login::session;
use crate::people::one_time_token::{self, Purpose};
use crate::people::status::{self, Deletion, Locked};
use crate::people::{self, Person, password};
use crate::state::Connection;
use crate::{requests, staff};

/// Why and how staff suspend a person.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct NewSuspension<'a> {
    pub reason: &'a str,
    pub is_for_misconduct: bool,
    /// Whether the person gets a mail with the reason.
    pub with_notice: bool,
}

named! {
    /// What staff can lift.
    pub enum Restriction {
        Suspension = "suspension",
        /// Of an identity that went unused.
        Lock = "lock",
        /// The report that phones are lost.
        Loss = "loss",
    }
}

/// Why an identity was left as it is.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum LifecycleError {
    #[error("the reason cannot be used: {0}")]
    Reason(#[from] TextError),
    #[error("{0}")]
    NotNow(&'static str),
    #[error("the grace period can be extended to a day between today and {0}")]
    Grace(jiff::civil::Date),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

async fn lock_living(change: &mut Change, id: PersonId) -> Result<Person, LifecycleError> {
    change.lock_person(id).await?;
    let person = people::by_id(change, id).await?.filter(|it| it.status.deleted.is_none());
    person.ok_or(LifecycleError::NotNow("the person is deleted"))
}

/// Stops a person's logins and phones at once, until that is lifted.
pub async fn suspend(
    change: &mut Change,
    id: PersonId,
    how: NewSuspension<'_>,
) -> Result<(), LifecycleError> {
    let (reason, mut person) = (people::paragraphs(how.reason)?, lock_living(change, id).await?);
    if std::mem::replace(&mut person.status.is_suspended, true) {
        return Err(LifecycleError::NotNow("the person is suspended already"));
    }
    person.status.save(change, id).await?;
    status::record_suspension(change, id, &reason, how.is_for_misconduct).await?;
    let event = Event::new(Kind::PersonSuspended).about(id).with("notice", how.with_notice);
    change.record(event.personal("misconduct", how.is_for_misconduct).personal("reason", &reason));
    restrict(change, id, Cause::Staff).await?;
    if how.with_notice {
        people::inform(change, &person, "mail-person-suspended", &[("reason", reason.into())])
            .await?;
    }
    Ok(())
}

/// Lifts one bar. The others stay.
pub async fn lift(
    change: &mut Change,
    id: PersonId,
    what: Restriction,
) -> Result<(), LifecycleError> {
    let mut person = lock_living(change, id).await?;
    let cause = match what {
        Restriction::Suspension if person.status.is_suspended => {
            person.status.is_suspended = false;
            status::record_lifting(change, id).await?;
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
        Restriction::Loss if !credentials::lift_losses(change, id, None).await?.is_empty() => {
            return Ok(());
        }
        _ => return Err(LifecycleError::NotNow("there is nothing of that kind to lift")),
    };
    Ok(release(change, &mut person, cause).await?)
}

/// Puts off the lock that follows the last affiliation, or lifts it.
pub async fn extend_grace(
    change: &mut Change,
    id: PersonId,
    until: Time,
) -> Result<(), LifecycleError> {
    let mut person = lock_living(change, id).await?;
    let end =
        person.ends_at.ok_or(LifecycleError::NotNow("the person's affiliations have no end"))?;
    let latest = end + days(change.settings().lifecycle.max_grace_days);
    // Both are ends of days, which may lie in different seasons.
    if until <= change.now() || until >= latest + days(1) {
        return Err(LifecycleError::Grace(change.settings().issuer.time_zone.last_day(latest)));
    }
    person.status.grace_until = Some(until.min(latest));
    person.status.save(change, id).await?;
    change.record(Event::new(Kind::GraceExtended).about(id).with("until", until.min(latest)));
    Ok(calendar::follow_calendar(change, id).await?)
}

/// From when R4 allows the deletion of a person who is suspended for misconduct.
pub async fn deletable_at(conn: &mut Connection, person: &Person) -> Result<Option<Time>> {
    let mut all = status::suspensions(conn, person.id).await?;
    all.retain(|it| it.is_for_misconduct);
    let present = all.iter().find(|it| it.lifted_at.is_none() && person.status.deleted.is_none());
    let is_repeated = all.len() >= conn.settings().lifecycle.misconduct_suspensions as usize;
    Ok(present.map(|it| {
        it.since + days(if is_repeated { 0 } else { conn.settings().lifecycle.misconduct_days })
    }))
}

/// Deletes a person, where R4 allows it.
pub async fn delete_for_misconduct(
    change: &mut Change,
    id: PersonId,
) -> Result<(), LifecycleError> {
    let mut person = lock_living(change, id).await?;
    if deletable_at(change, &person).await?.is_none_or(|at| change.now() < at) {
        return Err(LifecycleError::NotNow(
            "the person has not been suspended for misconduct long or often enough",
        ));
    }
    Ok(delete_person(change, &mut person, Deletion::Misconduct).await?)
}

/// Ends an identity: its phones, password, sessions and approval. Its records stay
/// until they are erased. The caller holds the person's lock.
pub async fn delete_person(change: &mut Change, person: &mut Person, why: Deletion) -> Result<()> {
    let id = person.id;
    (person.status.deleted, person.status.warned) = (Some((why, change.now())), None);
    person.status.save(change, id).await?;
    change.record(Event::new(Kind::PersonDeleted).about(id).personal("reason", why));
    shut_out(change, id).await?;
    for phone in credentials::active(change, id).await? {
        credentials::delete(change, &phone).await?;
        change.record(phone_event(Kind::PhoneDeleted, &phone));
    }
    password::remove_if_since(change, id, Time(0)).await?;
    one_time_token::withdraw(
        change,
        id,
        &[Purpose::OF_THE_ADDRESS, &[Purpose::UndoEmail]].concat(),
        Time(0),
    )
    .await?;
    requests::lapse(change, id).await?;
    // Giving up a personal credential says nothing of somebody's work (R11).
    if matches!(why, Deletion::Ended | Deletion::Misconduct) {
        staff::end_grants_of(change, &person.record.national_id).await?;
    }
    let end = change.now().months_later(change.settings().lifecycle.erasure_months).date();
    people::inform(
        change,
        person,
        "mail-person-deleted",
        &[("why", why.name().into()), ("end", end.into())],
    )
    .await
}

/// Brings back a deleted identity, without phones or approval, and says whether it was deleted.
/// A suspension stays. Where the affiliations have ended, a new grace period begins.
pub async fn restore(change: &mut Change, id: PersonId) -> Result<bool> {
    change.lock_person(id).await?;
    let (Person { mut status, ends_at, .. }, now) = (people::get(change, id).await?, change.now());
    if status.deleted.take().is_none() {
        return Ok(false);
    }
    (status.locked, status.warned, status.seen_at) = (None, None, now);
    status.applied_at = status.applied_at.map(|_| now);
    status.grace_until = ends_at
        .filter(|&end| end <= now)
        .map(|_| now + days(change.settings().lifecycle.warning_days));
    change.record(Event::new(Kind::PersonRestored).about(id));
    status.save(change, id).await.map(|()| true)
}

/// The caller holds the person's lock.
pub async fn lock(change: &mut Change, person: &mut Person, why: Locked) -> Result<()> {
    (person.status.locked, person.status.warned) = (Some(why), None);
    person.status.save(change, person.id).await?;
    change.record(Event::new(Kind::PersonLocked).about(person.id).with("reason", why));
    restrict(change, person.id, Cause::Locked).await?;
    people::inform(change, person, "mail-person-locked", &[("why", why.name().into())]).await
}

/// Stores a standing from which a bar has been taken, and takes that off the phones.
pub async fn release(change: &mut Change, person: &mut Person, cause: Cause) -> Result<()> {
    (person.status.seen_at, person.status.warned) = (change.now(), None);
    person.status.save(change, person.id).await?;
    change.record(Event::new(Kind::PersonReleased).about(person.id).with("cause", cause.name()));
    for phone in credentials::active(change, person.id).await? {
        if suspension::remove(change, &phone, cause).await? {
            change.record(phone_event(Kind::SuspensionLifted, &phone).with("cause", cause.name()));
        }
    }
    if person.status.is_good() {
        people::inform(change, person, "mail-person-released", &[]).await?;
    }
    Ok(())
}

async fn restrict(change: &mut Change, id: PersonId, cause: Cause) -> Result<()> {
    shut_out(change, id).await?;
    for phone in credentials::active(change, id).await? {
        if suspension::add(change, &phone, cause).await? {
            change.record(phone_event(Kind::PhoneSuspended, &phone).with("cause", cause.name()));
        }
    }
    Ok(())
}

async fn shut_out(change: &mut Change, id: PersonId) -> Result<()> {
    activation::cancel_all(change, id, Cancellation::NotApproved).await?;
    session::end_others(change, id, None, "barred").await
}
