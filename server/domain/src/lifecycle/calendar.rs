//! What becomes of an identity as time passes (R3, R5, R6). Each step follows from stored dates
//! and the settings, so a changed setting holds at once, and any node may take the step.

use std::time::Duration;

use cardpass_store::{InternalError, Lock, Result};
use cardpass_system::clock::{Time, days};

use super::{erase, identity};
use crate::audit::{Actor, Change, Event, Kind};
use crate::credentials::suspension::Cause;
use crate::ids::PersonId;
use crate::people::status::{self, Deletion, Locked};
use crate::people::{self, Person, affiliation};
use crate::state::{AppState, Connection};
use crate::{credentials, requests, staff};

/// A step of the life cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Step {
    Lock(Locked),
    /// The affiliations no longer call for the lock.
    Unlock,
    Delete(Deletion),
    Erase,
}

/// The next step of a person, unless something changes.
#[derive(Debug, Clone, Copy)]
pub struct Due {
    /// Which.
    pub step: Step,
    /// When the rules want it.
    pub at: Time,
    /// A warning that goes out late still puts the step off by this long.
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
    /// A new date needs a new warning.
    fn key(&self) -> String {
        format!("{} {}", self.step.name(), self.at.0)
    }
}

/// What the calendar holds for a person.
pub async fn next_step(conn: &mut Connection, person: &Person) -> Result<Option<Due>> {
    let (settings, now, status) = (&conn.settings().clone(), conn.now(), &person.status);
    let warning = days(settings.lifecycle.warning_days);
    let due = |step, at, least_notice| Ok(Some(Due { step, at, least_notice }));
    if let Some((_, at)) = status.deleted {
        return due(
            Step::Erase,
            at.months_later(settings.lifecycle.erasure_months),
            Duration::ZERO,
        );
    }
    if let Some(at) = status.applied_at {
        let is_waiting = requests::all(conn, person.id).await?.iter().any(|it| it.is_waiting());
        if !is_waiting {
            return due(
                Step::Delete(Deletion::Unapproved),
                at + days(settings.lifecycle.applicant_days),
                warning / 2,
            );
        }
    }
    let grace_end = affiliation::grace_end(&affiliation::of(conn, person.id).await?, settings);
    let ending = person.ends_at.zip(grace_end).map(|(end, grace_end)| {
        (end, status.grace_until.map_or(grace_end, |until| until.max(grace_end)))
    });
    let is_in_use =
        status.has_logged_in && status.is_good() && settings.lifecycle.unused_months > 0;
    let unused_at = match is_in_use {
        true => Some(last_use(conn, person).await?.months_later(settings.lifecycle.unused_months)),
        false => None,
    };
    match (status.locked, ending, unused_at) {
        (Some(Locked::Ended), Some((end, lock_at)), _) if lock_at <= now => {
            let at = (end + days(settings.lifecycle.deletion_days)).max(lock_at + warning);
            due(Step::Delete(Deletion::Ended), at, warning / 2)
        }
        (Some(Locked::Ended), ..) => due(Step::Unlock, now, Duration::ZERO),
        (_, Some((end, at)), _)
            if unused_at.is_none_or(|unused_at| at - warning <= unused_at.max(now)) =>
        {
            due(Step::Lock(Locked::Ended), at, warning.min(at.since(end)) / 2)
        }
        (.., Some(at)) => due(Step::Lock(Locked::Unused), at, warning / 2),
        _ => Ok(None),
    }
}

async fn last_use(conn: &mut Connection, person: &Person) -> Result<Time> {
    let phones = credentials::active(conn, person.id).await?;
    Ok(phones.iter().filter_map(|it| it.used_at).fold(person.status.seen_at, Time::max))
}

async fn pending(conn: &mut Connection, person: &Person) -> Result<Option<Action>> {
    let (now, warning) = (conn.now(), days(conn.settings().lifecycle.warning_days));
    let due = next_step(conn, person).await?.filter(|due| due.at - warning <= now);
    let warned_at =
        |due: &Due| person.status.warned.as_ref().filter(|(of, _)| *of == due.key()).map(|it| it.1);
    Ok(match due.map(|due| (due, warned_at(&due))) {
        Some((Due { step, at, least_notice: Duration::ZERO }, _)) if at <= now => {
            Some(Action::Take(step))
        }
        Some((Due { step: Step::Erase, .. }, _)) => None,
        Some((due, None)) => Some(Action::Warn(due)),
        Some((due, Some(at))) => {
            (due.at.max(at + due.least_notice) <= now).then_some(Action::Take(due.step))
        }
        None => {
            // Else whoever uses only their phone would be looked at in every run.
            let used_at = last_use(conn, person).await?;
            (used_at > person.status.seen_at + days(7)).then_some(Action::NoteUse(used_at))
        }
    })
}

/// Takes every step that is due for a person. It is safe to repeat. Erasure needs the register's
/// lock to have been taken.
pub async fn follow_calendar(change: &mut Change, id: PersonId) -> Result<()> {
    change.lock_person(id).await?;
    while let Some(mut person) = people::by_id(change, id).await?
        && let Some(action) = pending(change, &person).await?
    {
        match action {
            Action::NoteUse(at) => {
                person.status.seen_at = at;
                person.status.save(change, id).await?;
            }
            Action::Warn(due) => warn(change, &mut person, due).await?,
            Action::Take(Step::Lock(why)) => identity::lock(change, &mut person, why).await?,
            Action::Take(Step::Unlock) => {
                person.status.locked = None;
                identity::release(change, &mut person, Cause::Locked).await?;
            }
            // Erasure would take the notice out of the outbox, so it waits for the next run.
            Action::Take(Step::Delete(why)) => {
                return identity::delete_person(change, &mut person, why).await;
            }
            Action::Take(Step::Erase) => erase::erase(change, &person).await?,
        }
    }
    Ok(())
}

async fn warn(change: &mut Change, person: &mut Person, due: Due) -> Result<()> {
    let at = due.at.max(change.now() + due.least_notice);
    person.status.warned = Some((due.key(), change.now()));
    person.status.save(change, person.id).await?;
    change.record(
        Event::new(Kind::PersonWarned)
            .about(person.id)
            .with("step", due.step.name())
            .with("on", at),
    );
    let arguments = [("why", due.step.name().into()), ("end", change.local(at).into())];
    people::inform(change, person, "mail-warning", &arguments).await
}

/// Takes the steps that are due for all people and staff accounts, each person in a transaction
/// of their own. Returns for how many people there was one.
pub async fn run_calendar(app: &AppState, actor: &Actor) -> Result<usize> {
    staff::upkeep(app, actor).await?;
    let (horizon, mut last, mut count) =
        (app.now() + days(app.settings().lifecycle.warning_days), PersonId(0), 0);
    loop {
        let ids = status::nearing(&mut app.read(), last, horizon).await?;
        let Some(&id) = ids.last() else { return Ok(count) };
        last = id;
        for id in ids {
            match follow_if_due(app, actor, id).await {
                Err(fault @ InternalError::Damaged(_)) => {
                    tracing::error!(person = %id, "a life cycle is held up: {fault}")
                }
                followed => count += usize::from(followed?),
            }
        }
    }
}

async fn follow_if_due(app: &AppState, actor: &Actor, id: PersonId) -> Result<bool> {
    let conn = &mut app.read();
    let Some(person) = people::by_id(conn, id).await? else { return Ok(false) };
    let Some(action) = pending(conn, &person).await? else { return Ok(false) };
    let mut change = Change::begin(app, actor.clone()).await?;
    change.lock(Lock::People).await?;
    follow_calendar(&mut change, id).await?;
    change.commit().await?;
    app.store().give_way().await;
    Ok(!matches!(action, Action::NoteUse(_)))
}
