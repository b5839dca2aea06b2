//! Where a person is in their life cycle (R3 to R6). `lifecycle` moves them along it.

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, Row, generate_id, named, sql};
use cardpass_system::clock::{Time, days};
use serde::Serialize;

use crate::audit::{Change, LockedPerson};
use crate::config::LifecycleSettings;
use crate::ids::PersonId;
use crate::state::Connection;

/// What restricts a person, and the dates from which their next step follows.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Status {
    /// Their last login, or when they were added or let in again. A code may have come later.
    pub seen_at: Time,
    /// Whether they have ever logged in. Before that, they do not count as unused.
    pub has_logged_in: bool,
    /// Set while they have added themselves by card and are not approved. It is the time of the
    /// last activity in their application.
    pub applied_at: Option<Time>,
    /// The end of a grace period that staff have extended.
    pub grace_until: Option<Time>,
    /// Whether staff have suspended them.
    pub is_suspended: bool,
    /// Why they are locked.
    pub locked: Option<Locked>,
    /// Why and when they were deleted. Their records stay until they are erased.
    pub deleted: Option<(Deletion, Time)>,
    /// The last warning that they were sent.
    pub warned: Option<Warning>,
}

/// A warning that was mailed before a step of the life cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    /// Names the step and its date.
    pub of: String,
    /// When it was sent.
    pub at: Time,
}

named! {
    /// Why an identity is locked.
    pub enum Locked {
        /// The grace period after its last affiliation is over.
        Ended = "ended",
        /// It has not been used for too long (R6).
        Unused = "unused",
    }
}

named! {
    /// Why an identity was deleted.
    pub enum Deletion {
        /// Its last affiliation ended long enough ago (R3).
        Ended = "ended",
        /// Its person asked for that (R3).
        Requested = "requested",
        /// It was suspended for misconduct (R4).
        Misconduct = "misconduct",
        /// Its holder entered by card, and got no approval.
        Unapproved = "unapproved",
    }
}

/// One time that staff suspended a person.
#[derive(Debug, Clone, Serialize)]
pub struct Suspension {
    /// Whether it counts towards a deletion for misconduct.
    pub is_for_misconduct: bool,
    /// What staff recorded as the reason.
    pub reason: String,
    /// When it began.
    pub since: Time,
    /// When it was lifted, if it has been.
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

    pub(super) fn read(row: &Row) -> Result<Self> {
        let warned = match (row.optional("warned_of")?, row.optional("warned_at")?) {
            (Some(of), Some(at)) => Some(Warning { of, at }),
            _ => None,
        };
        Ok(Self {
            seen_at: row.get("seen_at")?,
            has_logged_in: row.get("has_logged_in")?,
            applied_at: row.optional("applied_at")?,
            grace_until: row.optional("grace_until")?,
            is_suspended: row.get("suspended")?,
            locked: row.optional("locked_for")?,
            deleted: row.optional("deleted_for")?.zip(row.optional("deleted_at")?),
            warned,
        })
    }

    /// Stores it as the status of the locked person.
    pub async fn save(&self, change: &mut Change, locked: LockedPerson) -> Result<()> {
        let person = locked.id();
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
        .bind(self.warned.as_ref().map(|warning| warning.of.as_str()))
        .bind(self.warned.as_ref().map(|warning| warning.at))
        .run(change)
        .await?;
        Ok(())
    }
}

/// Notes a login.
pub(crate) async fn note_use(change: &mut Change, person: PersonId) -> Result<()> {
    let update = sql("UPDATE person SET seen_at = $1, has_logged_in = 1
                      WHERE id = $2 AND (seen_at < $1 OR has_logged_in = 0)");
    update.bind(change.now()).bind(person).run(change).await?;
    Ok(())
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
    select.bind(unused_since).values(conn).await
}

/// A person's suspensions, newest first.
pub async fn suspensions(conn: &mut Connection, person: PersonId) -> Result<Vec<Suspension>> {
    let select = sql("SELECT id, is_for_misconduct, sealed_reason, since, lifted_at
                      FROM person_suspension WHERE person = $1
                      ORDER BY since DESC, lifted_at IS NOT NULL");
    let mut suspensions = Vec::new();
    for row in select.bind(person).all(conn).await? {
        let binding = associated_data(row.get("id")?, person);
        let sealed_reason: Vec<u8> = row.get("sealed_reason")?;
        suspensions.push(Suspension {
            is_for_misconduct: row.get("is_for_misconduct")?,
            reason: conn.vault().unseal_json(binding, &sealed_reason)?,
            since: row.get("since")?,
            lifted_at: row.optional("lifted_at")?,
        });
    }
    Ok(suspensions)
}

pub(crate) async fn record_suspension(
    change: &mut Change,
    locked: LockedPerson,
    reason: &str,
    is_for_misconduct: bool,
) -> Result<()> {
    let person = locked.id();
    let id = generate_id();
    sql("INSERT INTO person_suspension (id, person, is_for_misconduct, sealed_reason, since)
         VALUES ($1, $2, $3, $4, $5)")
    .bind(id)
    .bind(person)
    .bind(is_for_misconduct)
    .bind(change.vault().seal_json(associated_data(id, person), &reason))
    .bind(change.now())
    .run(change)
    .await?;
    Ok(())
}

pub(crate) async fn record_lifting(change: &mut Change, locked: LockedPerson) -> Result<()> {
    let person = locked.id();
    let update =
        sql("UPDATE person_suspension SET lifted_at = $1 WHERE person = $2 AND lifted_at IS NULL");
    update.bind(change.now()).bind(person).run(change).await?;
    Ok(())
}

fn associated_data(id: i64, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::SuspensionReason, row: id, person: person.0 }
}
