//! What becomes of an identity as time passes (R3, R5, R6). Each step follows from stored dates
//! and the settings, so a changed setting applies at once, and any node may take the step.

use std::time::Duration;

use cardpass_store::{InternalError, Result};
use cardpass_system::clock::{Time, days};

use super::{deletion, erase, lock, restriction};
use crate::audit::{Actor, Change, Event, Kind, LockedPerson};
use crate::credentials::suspension::Cause;
use crate::ids::PersonId;
use crate::people::status::{self, Deletion, Locked, Warning};
use crate::people::update::PeopleLock;
use crate::people::{self, Person, affiliation, update};
use crate::requests::Request;
use crate::state::{AppState, Connection};
use crate::{credentials, requests, staff};

/// A step of the life cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// The identity is locked, for this reason.
    Lock(Locked),
    /// The affiliations no longer call for the lock.
    Unlock,
    /// The identity is deleted, for this reason.
    Delete(Deletion),
    /// The records of a deleted identity are erased.
    Erase,
}

/// The next step of a person, unless something changes.
#[derive(Debug, Clone, Copy)]
pub struct Due {
    /// What will happen.
    pub step: Step,
    /// When the rules want it.
    pub at: Time,
    /// The step waits at least this long after its warning, even if the warning is late.
    least_notice: Duration,
}

enum Action {
    NoteUse(Time),
    Warn(Due),
    Take(Step),
}

impl Step {
    /// Its name in the audit log and in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lock(Locked::Ended) => "lock_ended",
            Self::Lock(Locked::Unused) => "lock_unused",
            Self::Unlock => "unlock",
            Self::Delete(Deletion::Unapproved) => "delete_unapproved",
            Self::Delete(_) => "delete",
            Self::Erase => "erase",
        }
    }
}

impl Due {
    /// Names the warning of this step. It holds the date, so that a new date brings a new warning.
    fn key(&self) -> String {
        format!("{} {}", self.step.name(), self.at.0)
    }
}

/// A person's next step, if the calendar has one.
pub async fn next_step(conn: &mut Connection, person: &Person) -> Result<Option<Due>> {
    let settings = conn.settings().clone();
    let now = conn.now();
    let status = &person.status;
    let warning = days(settings.lifecycle.warning_days);
    let due = |step, at, least_notice| Ok(Some(Due { step, at, least_notice }));

    if let Some((_, deleted_at)) = status.deleted {
        let at = deleted_at.months_later(settings.lifecycle.erasure_months);
        return due(Step::Erase, at, Duration::ZERO);
    }
    if let Some(applied_at) = status.applied_at {
        let requests = requests::all(conn, person.id).await?;
        if !requests.iter().any(Request::is_waiting) {
            let at = applied_at + days(settings.lifecycle.applicant_days);
            return due(Step::Delete(Deletion::Unapproved), at, warning / 2);
        }
    }

    let grace = grace_period(conn, person).await?;
    let unused_at = unused_at(conn, person).await?;
    if status.locked == Some(Locked::Ended) {
        let Some(grace) = grace.filter(|grace| grace.ends_at <= now) else {
            return due(Step::Unlock, now, Duration::ZERO);
        };
        let at = grace.begins_at + days(settings.lifecycle.deletion_days);
        return due(Step::Delete(Deletion::Ended), at.max(grace.ends_at + warning), warning / 2);
    }
    if let Some(grace) = grace
        && unused_at.is_none_or(|unused_at| grace.ends_at - warning <= unused_at.max(now))
    {
        let length = grace.ends_at.since(grace.begins_at);
        return due(Step::Lock(Locked::Ended), grace.ends_at, warning.min(length) / 2);
    }
    match unused_at {
        Some(at) => due(Step::Lock(Locked::Unused), at, warning / 2),
        None => Ok(None),
    }
}

/// The time between the end of a person's last affiliation and the lock.
#[derive(Clone, Copy)]
struct GracePeriod {
    begins_at: Time,
    ends_at: Time,
}

/// A person's grace period, with any extension. `None` if one of their affiliations has no end.
async fn grace_period(conn: &mut Connection, person: &Person) -> Result<Option<GracePeriod>> {
    let affiliations = affiliation::of(conn, person.id).await?;
    let Some(begins_at) = person.ends_at else { return Ok(None) };
    let Some(usual_end) = affiliation::grace_end(&affiliations, conn.settings()) else {
        return Ok(None);
    };
    let ends_at = person.status.grace_until.map_or(usual_end, |until| until.max(usual_end));
    Ok(Some(GracePeriod { begins_at, ends_at }))
}

/// When an identity will count as unused (R6), if that rule applies to it.
async fn unused_at(conn: &mut Connection, person: &Person) -> Result<Option<Time>> {
    let months = conn.settings().lifecycle.unused_months;
    if months == 0 || !person.status.has_logged_in || !person.status.is_good() {
        return Ok(None);
    }
    Ok(Some(last_use(conn, person).await?.months_later(months)))
}

async fn last_use(conn: &mut Connection, person: &Person) -> Result<Time> {
    let phones = credentials::active(conn, person.id).await?;
    Ok(phones.iter().filter_map(|phone| phone.used_at).fold(person.status.seen_at, Time::max))
}

/// [`next_step`], with the time at which it will really be taken: a late warning puts it off.
pub async fn expected_step(conn: &mut Connection, person: &Person) -> Result<Option<Due>> {
    let Some(due) = next_step(conn, person).await? else { return Ok(None) };
    let warned = person.status.warned.as_ref().filter(|warned| warned.of == due.key());
    let warned_at = warned.map_or(conn.now(), |warned| warned.at);
    Ok(Some(Due { at: due.at.max(warned_at + due.least_notice), ..due }))
}

/// What is to be done for a person now, if anything.
async fn pending(conn: &mut Connection, person: &Person) -> Result<Option<Action>> {
    let now = conn.now();
    let warning = days(conn.settings().lifecycle.warning_days);
    let Some(due) = next_step(conn, person).await?.filter(|due| due.at - warning <= now) else {
        // Without this note, every run would look at the people who use only their phones.
        let used_at = last_use(conn, person).await?;
        let is_news = used_at > person.status.seen_at + days(7);
        return Ok(is_news.then_some(Action::NoteUse(used_at)));
    };
    if due.least_notice.is_zero() && due.at <= now {
        return Ok(Some(Action::Take(due.step)));
    }
    if due.step == Step::Erase {
        return Ok(None);
    }
    let Some(warned) = person.status.warned.as_ref().filter(|warned| warned.of == due.key()) else {
        return Ok(Some(Action::Warn(due)));
    };
    let is_due = due.at.max(warned.at + due.least_notice) <= now;
    Ok(is_due.then_some(Action::Take(due.step)))
}

/// Takes every step that is due for a person. It is safe to repeat. It needs the lock on all
/// people, since a step may be an erasure.
pub async fn follow_calendar(
    change: &mut Change,
    people_lock: PeopleLock,
    id: PersonId,
) -> Result<()> {
    let locked = change.lock_person(id).await?;
    while let Some(mut person) = people::by_id(change, id).await?
        && let Some(action) = pending(change, &person).await?
    {
        match action {
            Action::NoteUse(at) => {
                person.status.seen_at = at;
                person.status.save(change, locked).await?;
            }
            Action::Warn(due) => warn(change, locked, &mut person, due).await?,
            Action::Take(Step::Lock(why)) => lock::lock(change, locked, &mut person, why).await?,
            Action::Take(Step::Unlock) => {
                person.status.locked = None;
                restriction::release(change, locked, &mut person, Cause::Locked).await?;
            }
            // Erasure would take the notice out of the outbox, so it waits for the next run.
            Action::Take(Step::Delete(why)) => {
                return deletion::delete_person(change, locked, &mut person, why).await;
            }
            Action::Take(Step::Erase) => erase::erase(change, people_lock, locked, &person).await?,
        }
    }
    Ok(())
}

async fn warn(
    change: &mut Change,
    locked: LockedPerson,
    person: &mut Person,
    due: Due,
) -> Result<()> {
    let at = due.at.max(change.now() + due.least_notice);
    person.status.warned = Some(Warning { of: due.key(), at: change.now() });
    person.status.save(change, locked).await?;
    let event = Event::new(Kind::PersonWarned).about(person.id);
    change.record(event.with("step", due.step.name()).with("on", at));
    let arguments = [("why", due.step.name().into()), ("end", change.local(at).into())];
    people::inform(change, person, "mail-warning", &arguments).await
}

/// Takes the steps that are due for all people and staff accounts, each person in a transaction
/// of their own. Returns for how many people there was one.
pub async fn run_calendar(app: &AppState, actor: &Actor) -> Result<usize> {
    staff::upkeep(app, actor).await?;
    let horizon = app.now() + days(app.settings().lifecycle.warning_days);
    let mut after = PersonId(0);
    let mut count = 0;
    loop {
        let ids = status::nearing(&mut app.read(), after, horizon).await?;
        let Some(&last) = ids.last() else { return Ok(count) };
        after = last;
        for id in ids {
            match follow_if_due(app, actor, id).await {
                Ok(true) => count += 1,
                Ok(false) => {}
                Err(error @ InternalError::Damaged(_)) => {
                    tracing::error!(person = %id, "a life cycle is held up: {error}");
                }
                Err(error) => return Err(error),
            }
        }
    }
}

async fn follow_if_due(app: &AppState, actor: &Actor, id: PersonId) -> Result<bool> {
    let conn = &mut app.read();
    let Some(person) = people::by_id(conn, id).await? else { return Ok(false) };
    let Some(action) = pending(conn, &person).await? else { return Ok(false) };
    let mut change = Change::begin(app, actor.clone()).await?;
    let people_lock = update::lock(&mut change).await?;
    follow_calendar(&mut change, people_lock, id).await?;
    change.commit().await?;
    app.store().give_way().await;
    Ok(!matches!(action, Action::NoteUse(_)))
}
