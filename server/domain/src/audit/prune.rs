//! Removing the events whose retention has ended (R13), in such a way that the rest still verifies.

use std::time::Duration;

use cardpass_store::{InternalError, Lock, Result, sql};
use cardpass_system::clock::Time;

use super::actor::Actor;
use super::change::Change;
use super::event::Event;
use super::kind::Kind;
use super::stored;
use crate::state::AppState;

/// How many events one transaction removes.
const CHUNK: i64 = 5000;
/// The pause between two chunks, in which the server's own changes get their turn.
const PAUSE: Duration = Duration::from_millis(10);

/// How far one run of [`prune`] goes.
#[derive(Debug, Clone, Copy)]
pub enum Reach {
    /// Every event whose retention has ended.
    All,
    /// Only this far beyond the oldest event, so that a clock which jumps ahead costs little.
    Oldest(Duration),
}

/// Removes the events older than `audit_months`, and returns how many. It can be cut off at any
/// point, since each chunk commits with its own record.
pub async fn prune(app: &AppState, actor: Actor, reach: Reach) -> Result<u64> {
    let conn = &mut app.read();
    let mut before = conn.now().months_earlier(app.settings().audit.audit_months);
    let oldest = sql("SELECT at FROM audit_event ORDER BY id LIMIT 1").value::<Time>(conn).await?;
    let Some(oldest) = oldest.filter(|&oldest| oldest < before) else { return Ok(0) };
    if let Reach::Oldest(span) = reach {
        before = before.min(oldest + span);
    }
    // An event with a wrong, later date is kept too, since assessors hold checkpoints with that date.
    let first_kept = sql("SELECT id FROM audit_event WHERE at >= $1 ORDER BY id LIMIT 1");
    let last = match first_kept.bind(before).value::<i64>(conn).await? {
        Some(id) => id - 1,
        None => stored::head(conn).await?.id,
    };
    let mut removed = 0;
    loop {
        let mut change = Change::begin(app, actor.clone()).await?;
        change.lock(Lock::Pruning).await?;
        let pruned = stored::last_pruned(&mut change).await?.id;
        if pruned >= last {
            return Ok(removed);
        }
        removed += remove_through(&mut change, last.min(pruned + CHUNK), before).await?;
        change.commit().await?;
        tokio::time::sleep(PAUSE).await;
    }
}

async fn remove_through(change: &mut Change, id: i64, before: Time) -> Result<u64> {
    let hash = stored::hash_of(change, id).await?.ok_or(InternalError::Damaged("audit log"))?;
    sql("UPDATE audit_start SET event = $1, hash = $2").bind(id).bind(hash).run(change).await?;
    sql("DELETE FROM audit_details WHERE event <= $1").bind(id).run(change).await?;
    sql("DELETE FROM audit_address WHERE event <= $1").bind(id).run(change).await?;
    sql("DELETE FROM audit_checkpoint WHERE event <= $1").bind(id).run(change).await?;
    let event = Event::new(Kind::LogPruned).with("through", id).with("hash", hex::encode(hash));
    change.record(event.with("before", before));
    sql("DELETE FROM audit_event WHERE id <= $1").bind(id).run(change).await
}
