//! Where a person is in their life cycle (R3 to R6). `lifecycle` moves them along it.

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, Row, generate_id, named, sql};
use cardpass_system::clock::{Time, days};
use serde::Serialize;

use crate::audit::Change;
use crate::config::LifecycleSettings;
use crate::ids::PersonId;
use crate::state::Connection;

/// What bars a person, and the dates from which their next step follows.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Status {
    /// Their last login, or when they were added or let in again. A code may have come later.
    pub seen_at: Time,
    /// Whether they have ever logged in. Before that, they do not count as unused.
    pub has_logged_in: bool,
    /// While they came by their own card and are not approved: when something last came of that.
    pub applied_at: Option<Time>,
    /// The end of a grace period that staff have extended.
    pub grace_until: Option<Time>,
    /// Whether staff have suspended them.
    pub is_suspended: bool,
    /// Why they are locked.
    pub locked: Option<Locked>,
    /// Why and when they were deleted. Their records stay until they are erased.
    pub deleted: Option<(Deletion, Time)>,
    /// Of what and when they were last warned.
    pub warned: Option<(String, Time)>,
}

named! {
    /// Why an identity is locked.
    pub enum Locked {
        /// The grace period after its last affiliation is over.
        Ended = "ended",
        Unused = "unused",
    }
}

named! {
    /// Why an identity was deleted.
    pub enum Deletion {
        Ended = "ended",
        Requested = "requested",
        Misconduct = "misconduct",
        /// Its holder entered by card, and got no approval.
        Unapproved = "unapproved",
    }
}

/// One time that staff suspended a person.
#[derive(Debug, Clone, Serialize)]
#[allow(missing_docs)]
pub struct Suspension {
    pub is_for_misconduct: bool,
    pub reason: String,
    pub since: Time,
    pub lifted_at: Option<Time>,
}

impl Status {
    /// Whether they may log in and use their phones.
    pub fn is_good(&self) -> bool {
        !self.is_suspended && self.locked.is_none() && self.deleted.is_none()
    }

    /// Whether their card may log in. That lifts the lock of an identity that went unused.
    pub fn admits_card(&self) -> bool {
        !self.is_suspended && self.locked != Some(Locked::Ended) && self.deleted.is_none()
    }

    /// The gravest that applies of `deleted`, `suspended`, `locked` and `active`.
    pub fn name(&self) -> &'static str {
        match self {
            Self { deleted: Some(_), .. } => "deleted",
            Self { is_suspended: true, .. } => "suspended",
            Self { locked: Some(_), .. } => "locked",
            _ => "active",
        }
    }

    pub(super) fn read(row: &mut Row) -> Result<Self> {
        Ok(Self {
            seen_at: row.take()?,
            has_logged_in: row.take()?,
            applied_at: row.maybe()?,
            grace_until: row.maybe()?,
            is_suspended: row.take()?,
            locked: row.maybe()?,
            deleted: row.maybe()?.zip(row.maybe()?),
            warned: row.maybe()?.zip(row.maybe()?),
        })
    }

    /// The caller holds the person's lock.
    pub async fn save(&self, change: &mut Change, person: PersonId) -> Result<()> {
        sql("UPDATE person SET seen_at = $2, applied_at = $3, grace_until = $4, suspended = $5,
                 locked_for = $6, deleted_for = $7, deleted_at = $8, warned_of = $9, warned_at = $10
             WHERE id = $1")
        .bind(person)
        .bind(self.seen_at)
        .bind(self.applied_at)
        .bind(self.grace_until)
        .bind(self.is_suspended)
        .bind(self.locked)
        .bind(self.deleted.map(|(why, _)| why))
        .bind(self.deleted.map(|(_, at)| at))
        .bind(self.warned.as_ref().map(|(of, _)| of.as_str()))
        .bind(self.warned.as_ref().map(|&(_, at)| at))
        .run(change)
        .await
        .map(drop)
    }
}

/// Notes a login.
pub(crate) async fn note_use(change: &mut Change, person: PersonId) -> Result<()> {
    let update = sql("UPDATE person SET seen_at = $1, has_logged_in = 1
                      WHERE id = $2 AND (seen_at < $1 OR has_logged_in = 0)");
    update.bind(change.now()).bind(person).run(change).await.map(drop)
}

/// The next people, by id, for whom a step of the life cycle may be due by `horizon`.
pub(crate) async fn nearing(
    conn: &mut Connection,
    after: PersonId,
    horizon: Time,
) -> Result<Vec<PersonId>> {
    let LifecycleSettings { unused_months, erasure_months, .. } = conn.settings().lifecycle;
    // A month's end can move a date by three days.
    let months_before = |months| horizon.months_earlier(months) + days(3);
    let select =
        sql("SELECT id FROM person WHERE id > $1 AND (deleted_at <= $2 OR deleted_at IS NULL
                          AND (ends_at <= $3 OR applied_at IS NOT NULL OR locked_for = 'ended'
                               OR locked_for IS NULL AND suspended = 0 AND has_logged_in = 1
                                   AND seen_at <= $4))
                      ORDER BY id LIMIT 1000");
    let select = select.bind(after).bind(months_before(erasure_months)).bind(horizon);
    let unused_since = (unused_months > 0).then(|| months_before(unused_months));
    select.bind(unused_since).all(conn).await?.into_iter().map(|mut row| row.take()).collect()
}

/// A person's suspensions, newest first.
pub async fn suspensions(conn: &mut Connection, person: PersonId) -> Result<Vec<Suspension>> {
    let select = sql("SELECT id, is_for_misconduct, sealed_reason, since, lifted_at
                      FROM person_suspension WHERE person = $1
                      ORDER BY since DESC, lifted_at IS NOT NULL");
    let rows = select.bind(person).all(conn).await?.into_iter();
    rows.map(|mut row| {
        let (id, is_for_misconduct) = (row.take()?, row.take()?);
        let reason =
            conn.vault().unseal_json(associated_data(id, person), &row.take::<Vec<u8>>()?)?;
        Ok(Suspension { is_for_misconduct, reason, since: row.take()?, lifted_at: row.maybe()? })
    })
    .collect()
}

pub(crate) async fn record_suspension(
    change: &mut Change,
    person: PersonId,
    reason: &str,
    is_for_misconduct: bool,
) -> Result<()> {
    let id = generate_id();
    sql("INSERT INTO person_suspension (id, person, is_for_misconduct, sealed_reason, since)
         VALUES ($1, $2, $3, $4, $5)")
    .bind(id)
    .bind(person)
    .bind(is_for_misconduct)
    .bind(change.vault().seal_json(associated_data(id, person), &reason))
    .bind(change.now())
    .run(change)
    .await
    .map(drop)
}

pub(crate) async fn record_lifting(change: &mut Change, person: PersonId) -> Result<()> {
    let update =
        sql("UPDATE person_suspension SET lifted_at = $1 WHERE person = $2 AND lifted_at IS NULL");
    update.bind(change.now()).bind(person).run(change).await.map(drop)
}

fn associated_data(id: i64, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::SuspensionReason, row: id, person: person.0 }
}
