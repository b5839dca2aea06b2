//! Appends the events that came after a backup to the restored log. A restore then leaves no gap
//! in the record, and the checkpoints that assessors hold stay valid.

use cardpass_store::{InternalError, Result, row, sql};
use cardpass_system::clock::Time;

use super::chain::{NewRows, details_owner, to_json};
use super::line::{Entry, Link};
use super::stored;
use crate::state::AppState;

/// How many events one transaction inserts.
const CHUNK: usize = 2048;
const DAMAGED: InternalError = InternalError::Damaged("audit event");

/// Continues the log of a database that is not in service.
pub struct LogTail {
    app: AppState,
    /// The id of the first event that the backup lacks.
    first: i64,
    head: Link,
    pending: NewRows,
}

impl LogTail {
    /// Begins after the last event in the database.
    pub async fn begin(app: &AppState) -> Result<Self> {
        let head = stored::head(&mut app.read()).await?;
        Ok(Self { app: app.clone(), first: head.id + 1, head, pending: NewRows::default() })
    }

    /// The id of the last event so far.
    pub fn last(&self) -> i64 {
        self.head.id
    }

    /// Whether this is the last event, or the one that follows it.
    pub fn meets(&self, entry: &Entry) -> bool {
        let follows = entry.previous_link() == self.head && entry.computed_hash() == entry.hash;
        follows || entry.link() == self.head
    }

    /// Adds the event that follows the last. `earlier` is as in [`Event::after`](super::Event::after).
    pub async fn push(&mut self, entry: &Entry, earlier: Option<i64>) -> Result<()> {
        let at: Time = entry.at.parse().or(Err(DAMAGED))?;
        let person = entry.person.as_deref().map(str::parse).transpose().or(Err(DAMAGED))?;
        if let Some(details) = &entry.details {
            let staff = entry.actor.strip_prefix("staff:");
            let staff = staff.map(str::parse).transpose().or(Err(DAMAGED))?;
            let owner = details_owner(staff, person, details.values.len());
            self.pending.push_details(entry.id, owner, &details.salt, &details.values);
        }
        let details_hash = entry.details_hash.as_ref().map(hex::decode).transpose();
        let details_hash = details_hash.or(Err(DAMAGED))?;
        self.pending.events.push(row![
            entry.id,
            at,
            entry.kind.as_str(),
            entry.actor.as_str(),
            person,
            to_json(&entry.data),
            details_hash,
            entry.hash,
            earlier
        ]);
        self.head = entry.link();
        if self.pending.events.len() >= CHUNK {
            self.flush().await?;
        }
        Ok(())
    }

    /// Stores the remaining events, and erases the details of people and staff whom the backup lacks.
    pub async fn finish(mut self) -> Result<()> {
        self.flush().await?;
        // Nothing would ever erase the details of somebody whom the backup does not know.
        let deletes = [
            "DELETE FROM audit_details WHERE event >= $1 AND person IS NOT NULL
                 AND NOT EXISTS (SELECT 1 FROM person p WHERE p.id = audit_details.person)
                 AND NOT EXISTS (SELECT 1 FROM staff s WHERE s.id = audit_details.person)",
            "DELETE FROM audit_address WHERE event >= $1 AND person IS NOT NULL
                 AND NOT EXISTS (SELECT 1 FROM person p WHERE p.id = audit_address.person)
                 AND NOT EXISTS (SELECT 1 FROM staff s WHERE s.id = audit_address.person)",
        ];
        let mut conn = self.app.write().await?;
        for delete in deletes {
            if sql(delete).bind(self.first).run(&mut conn).await? > 0 {
                conn.note_erasure().await?;
            }
        }
        conn.commit().await
    }

    async fn flush(&mut self) -> Result<()> {
        let mut conn = self.app.write().await?;
        std::mem::take(&mut self.pending).insert(&mut conn).await?;
        conn.commit().await
    }
}
