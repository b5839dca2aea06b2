//! Syncing from the directory at every period.

use std::time::Duration;

use tokio_util::sync::CancellationToken;

use super::{Schedule, pause};
use crate::register::directory::{self, SyncError, turn};
use crate::register::provision::Stop;
use crate::support::{Instance, Result};

const POLL: Duration = Duration::from_millis(250);
const ASK_EVERY: Duration = Duration::from_secs(10);

pub async fn sync(instance: Instance, stop: CancellationToken) {
    let period = Duration::from_mins(instance.settings().ldap_sync_minutes.into());
    let mut schedule = Schedule::every(ASK_EVERY, instance.now() - ASK_EVERY);
    while !period.is_zero() && pause(POLL, &stop).await {
        if schedule.is_due(instance.now())
            && let Err(fault) = take_turn(&instance, period, &stop).await
        {
            tracing::error!("the directory was not synced: {fault}");
        }
    }
}

async fn take_turn(instance: &Instance, period: Duration, stop: &CancellationToken) -> Result<()> {
    let Some(turn) = turn::take(instance, period).await? else { return Ok(()) };
    match stop.run_until_cancelled(directory::sync(instance)).await {
        // These name people, and the server's log is not erased with them.
        Some(Err(SyncError::Stop(Stop::Problems(_) | Stop::CutOff { .. }))) => tracing::error!(
            "the directory was not synced; `cardpass person sync --dry-run` names the wrong entries"
        ),
        Some(Err(error)) => tracing::error!("the directory was not synced: {error}"),
        Some(Ok(())) | None => {}
    }
    turn.end(instance).await
}
