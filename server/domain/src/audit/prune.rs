//! Removing the events that are past their time (R13), so that the rest still verifies.

use std::time::Duration;

use cardpass_store::{InternalError, Lock, Result, sql};
use cardpass_system::clock::Time;

use super::actor::Actor;
use super::chain;
use super::change::Change;
use super::event::{Event, Kind};
use crate::state::AppState;

const CHUNK: i64 = 5000;
/// Lets the server's changes in between two chunks.
const PAUSE: Duration = Duration::from_millis(10);

/// How far one run of [`prune`] goes.
#[derive(Debug, Clone, Copy)]
pub enum Reach {
    /// All that is past its time.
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
    match (oldest.filter(|&oldest| oldest < before), reach) {
        (None, _) => return Ok(0),
        (Some(oldest), Reach::Oldest(span)) => before = before.min(oldest + span),
        (Some(_), Reach::All) => {}
    }
    // Even a wrong date counts, since assessors hold checkpoints that bear it.
    let first_kept = sql("SELECT id FROM audit_event WHERE at >= $1 ORDER BY id LIMIT 1");
    let last = match first_kept.bind(before).value::<i64>(conn).await? {
        Some(id) => id - 1,
        None => chain::head(conn).await?.0,
    };
    let mut removed = 0;
    loop {
        let mut change = Change::begin(app, actor.clone()).await?;
        change.lock(Lock::Pruning).await?;
        let (pruned, _) = chain::start(&mut change).await?;
        if pruned >= last {
            return Ok(removed);
        }
        removed += remove_through(&mut change, last.min(pruned + CHUNK), before).await?;
        change.commit().await?;
        tokio::time::sleep(PAUSE).await;
    }
}

async fn remove_through(change: &mut Change, id: i64, before: Time) -> Result<u64> {
    let hash = chain::hash_of(change, id).await?.ok_or(InternalError::Damaged("audit log"))?;
    sql("UPDATE audit_start SET event = $1, hash = $2").bind(id).bind(hash).run(change).await?;
    sql("DELETE FROM audit_details WHERE event <= $1").bind(id).run(change).await?;
    sql("DELETE FROM audit_address WHERE event <= $1").bind(id).run(change).await?;
    sql("DELETE FROM audit_checkpoint WHERE event <= $1").bind(id).run(change).await?;
    let event = Event::new(Kind::LogPruned).with("through", id).with("hash", hex::encode(hash));
    change.record(event.with("before", before));
    sql("DELETE FROM audit_event WHERE id <= $1").bind(id).run(change).await
}
