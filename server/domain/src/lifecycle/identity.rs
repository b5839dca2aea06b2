//! Suspending, locking, deleting and restoring a person (R3, R4).

use cardpass_protocol::text::TextError;
use cardpass_store::named;
use cardpass_store::{Fault, Result};
use cardpass_system::clock::{Time, days};

use super::calendar;
use crate::audit::{Change, Event, Kind};
use crate::credentials::activation::{self, Cancellation};
use crate::credentials::suspension::{self, Cause};
use crate::credentials::{self, event};
use crate::ids::PersonId;
use crate::login::session;
use crate::people::one_time_token::{self, Purpose};
use crate::people::status::{self, Deletion, Locked};
use crate::people::{self, Person, password};
use crate::state::View;
use crate::{requests, staff};

/// Why and how staff suspend a person.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Suspending<'a> {
    pub reason: &'a str,
    pub is_for_misconduct: bool,
    /// Whether the person gets a mail with the reason.
    pub with_notice: bool,
}

named! {
    /// What staff can lift.
    pub enum Bar {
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
pub enum IdentityError {
    #[error("the reason cannot be used: {0}")]
    Reason(#[from] TextError),
    #[error("{0}")]
    NotNow(&'static str),
    #[error("the grace period can be extended to a day between today and {0}")]
    Grace(jiff::civil::Date),
    #[error(transparent)]
    Fault(#[from] Fault),
}

async fn lock_living(change: &mut Change, id: PersonId) -> Result<Person, IdentityError> {
    change.lock_person(id).await?;
    let person = people::by_id(change, id).await?.filter(|it| it.standing.deleted.is_none());
    person.ok_or(IdentityError::NotNow("the person is deleted"))
}

/// Stops a person's logins and phones at once, until that is lifted.
pub async fn suspend(
    change: &mut Change,
    id: PersonId,
    how: Suspending<'_>,
) -> Result<(), IdentityError> {
    let (reason, mut person) = (people::paragraphs(how.reason)?, lock_living(change, id).await?);
    if std::mem::replace(&mut person.standing.is_suspended, true) {
        return Err(IdentityError::NotNow("the person is suspended already"));
    }
    person.standing.save(change, id).await?;
    status::record_suspension(change, id, (&reason, how.is_for_misconduct)).await?;
    let event = Event::new(Kind::PersonSuspended).about(id).with("notice", how.with_notice);
    change.record(event.personal("misconduct", how.is_for_misconduct).personal("reason", &reason));
    bar(change, id, Cause::Staff).await?;
    if how.with_notice {
        people::inform(change, &person, "mail-person-suspended", &[("reason", reason.into())])
            .await?;
    }
    Ok(())
}

/// Lifts one bar. The others stay.
pub async fn lift(change: &mut Change, id: PersonId, what: Bar) -> Result<(), IdentityError> {
    let mut person = lock_living(change, id).await?;
    let cause = match what {
        Bar::Suspension if person.standing.is_suspended => {
            person.standing.is_suspended = false;
            status::record_lifting(change, id).await?;
            Cause::Staff
        }
        Bar::Lock if person.standing.locked == Some(Locked::Unused) => {
            person.standing.locked = None;
            Cause::Locked
        }
        Bar::Lock if person.standing.locked.is_some() => {
            return Err(IdentityError::NotNow(
                "that lock ends with a new affiliation or a longer grace period",
            ));
        }
        Bar::Loss if !credentials::lift_losses(change, id, None).await?.is_empty() => return Ok(()),
        _ => return Err(IdentityError::NotNow("there is nothing of that kind to lift")),
    };
    Ok(release(change, &mut person, cause).await?)
}

/// Puts off the lock that follows the last affiliation, or lifts it.
pub async fn extend_grace(
    change: &mut Change,
    id: PersonId,
    until: Time,
) -> Result<(), IdentityError> {
    let mut person = lock_living(change, id).await?;
    let end =
        person.ends_at.ok_or(IdentityError::NotNow("the person's affiliations have no end"))?;
    let latest = end + days(change.settings().lifecycle.max_grace_days);
    // Both are ends of days, which may lie in different seasons.
    if until <= change.now() || until >= latest + days(1) {
        return Err(IdentityError::Grace(change.settings().issuer.time_zone.last_day(latest)));
    }
    person.standing.grace_until = Some(until.min(latest));
    person.standing.save(change, id).await?;
    change.record(Event::new(Kind::GraceExtended).about(id).with("until", until.min(latest)));
    Ok(calendar::follow_calendar(change, id).await?)
}

/// From when R4 allows the deletion of a person who is suspended for misconduct.
pub async fn deletable_at(view: &mut View, person: &Person) -> Result<Option<Time>> {
    let mut all = status::suspensions(view, person.id).await?;
    all.retain(|it| it.is_for_misconduct);
    let present = all.iter().find(|it| it.lifted_at.is_none() && person.standing.deleted.is_none());
    let is_repeated = all.len() >= view.settings().lifecycle.misconduct_suspensions as usize;
    Ok(present.map(|it| {
        it.since + days(if is_repeated { 0 } else { view.settings().lifecycle.misconduct_days })
    }))
}

/// Deletes a person, where R4 allows it.
pub async fn delete_for_misconduct(change: &mut Change, id: PersonId) -> Result<(), IdentityError> {
    let mut person = lock_living(change, id).await?;
    if deletable_at(change, &person).await?.is_none_or(|at| change.now() < at) {
        return Err(IdentityError::NotNow(
            "the person has not been suspended for misconduct long or often enough",
        ));
    }
    Ok(delete_person(change, &mut person, Deletion::Misconduct).await?)
}

/// Ends an identity: its phones, password, sessions and approval. Its records stay
/// until they are erased. The caller holds the person's lock.
pub async fn delete_person(change: &mut Change, person: &mut Person, why: Deletion) -> Result<()> {
    let id = person.id;
    (person.standing.deleted, person.standing.warned) = (Some((why, change.now())), None);
    person.standing.save(change, id).await?;
    change.record(Event::new(Kind::PersonDeleted).about(id).personal("reason", why));
    shut_out(change, id).await?;
    for phone in credentials::active(change, id).await? {
        credentials::delete(change, &phone).await?;
        change.record(event(Kind::PhoneDeleted, &phone));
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
        staff::end_rights_of(change, &person.record.national_id).await?;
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
    let (Person { mut standing, ends_at, .. }, now) =
        (people::get(change, id).await?, change.now());
    if standing.deleted.take().is_none() {
        return Ok(false);
    }
    (standing.locked, standing.warned, standing.seen_at) = (None, None, now);
    standing.applied_at = standing.applied_at.map(|_| now);
    standing.grace_until = ends_at
        .filter(|&end| end <= now)
        .map(|_| now + days(change.settings().lifecycle.warning_days));
    change.record(Event::new(Kind::PersonRestored).about(id));
    standing.save(change, id).await.map(|()| true)
}

/// The caller holds the person's lock.
pub async fn lock(change: &mut Change, person: &mut Person, why: Locked) -> Result<()> {
    (person.standing.locked, person.standing.warned) = (Some(why), None);
    person.standing.save(change, person.id).await?;
    change.record(Event::new(Kind::PersonLocked).about(person.id).with("reason", why));
    bar(change, person.id, Cause::Locked).await?;
    people::inform(change, person, "mail-person-locked", &[("why", why.name().into())]).await
}

/// Stores a standing from which a bar has been taken, and takes that off the phones.
pub async fn release(change: &mut Change, person: &mut Person, cause: Cause) -> Result<()> {
    (person.standing.seen_at, person.standing.warned) = (change.now(), None);
    person.standing.save(change, person.id).await?;
    change.record(Event::new(Kind::PersonReleased).about(person.id).with("cause", cause.name()));
    for phone in credentials::active(change, person.id).await? {
        if suspension::remove(change, &phone, cause).await? {
            change.record(event(Kind::SuspensionLifted, &phone).with("cause", cause.name()));
        }
    }
    if person.standing.is_good() {
        people::inform(change, person, "mail-person-released", &[]).await?;
    }
    Ok(())
}

async fn bar(change: &mut Change, id: PersonId, cause: Cause) -> Result<()> {
    shut_out(change, id).await?;
    for phone in credentials::active(change, id).await? {
        if suspension::add(change, &phone, cause).await? {
            change.record(event(Kind::PhoneSuspended, &phone).with("cause", cause.name()));
        }
    }
    Ok(())
}

async fn shut_out(change: &mut Change, id: PersonId) -> Result<()> {
    activation::cancel_all(change, id, Cancellation::NotApproved).await?;
    session::end_others(change, id, None, "barred").await
}
