//! The events that came after a backup, joined to its log. So a restore leaves no gap in the
//! record, and the checkpoints that assessors hold stay true.

use cardpass_store::{InternalError, Result, ToValue, Value, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::chain;
use super::line::Entry;
use crate::ids::PersonId;
use crate::state::AppState;

const CHUNK: usize = 2048;

/// Continues the log of a database that is not in service.
pub struct LogTail {
    app: AppState,
    first: i64,
    head: (i64, Digest),
    rows: (Vec<[Value; 9]>, chain::DetailRows),
}

impl LogTail {
    pub async fn begin(app: &AppState) -> Result<Self> {
        let head = chain::head(&mut app.read()).await?;
        Ok(Self { app: app.clone(), first: head.0 + 1, head, rows: Default::default() })
    }

    /// The id of the last event so far.
    pub fn last(&self) -> i64 {
        self.head.0
    }

    /// Whether this is the last event, or the one that follows it.
    pub fn meets(&self, entry: &Entry) -> bool {
        let follows =
            (entry.id - 1, entry.previous) == self.head && entry.computed_hash() == entry.hash;
        follows || (entry.id, entry.hash) == self.head
    }

    /// Adds the event that follows the last. `earlier` is as in [`Event::after`](super::Event::after).
    pub async fn push(&mut self, entry: &Entry, earlier: Option<i64>) -> Result<()> {
        let damaged = || InternalError::Damaged("audit event");
        let at: Time = entry.at.parse().map_err(|_| damaged())?;
        let id = |text: &str| text.parse::<PersonId>().map_err(|_| damaged());
        let person = entry.person.as_deref().map(id).transpose()?;
        let details_hash = entry.details_hash.as_ref().map(hex::decode).transpose();
        if let Some(details) = &entry.details {
            let staff = entry.actor.strip_prefix("staff:").map(id).transpose()?;
            let whose = chain::owner(staff.map(|it| it.0), person, details.values.len());
            self.rows.1.push(entry.id, whose, &details.salt, &details.values);
        }
        self.rows.0.push([
            entry.id.to_value(),
            at.to_value(),
            entry.kind.as_str().to_value(),
            entry.actor.as_str().to_value(),
            person.to_value(),
            chain::json(&entry.data).to_value(),
            details_hash.map_err(|_| damaged())?.to_value(),
            entry.hash.to_value(),
            earlier.to_value(),
        ]);
        self.head = (entry.id, entry.hash);
        if self.rows.0.len() >= CHUNK { self.flush().await } else { Ok(()) }
    }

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
        let (mut conn, (events, details)) =
            (self.app.write().await?, std::mem::take(&mut self.rows));
        chain::store(&mut conn, events, details).await?;
        conn.commit().await
    }
}
