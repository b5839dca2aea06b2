//! Syncing from the directory at every period.

use std::time::Duration;

use cardpass_admin::provisioning::ldap::{self, SyncError, turn};
use cardpass_admin::provisioning::run::Stop;
use cardpass_domain::AppState;
use cardpass_domain::audit::Actor;
use cardpass_store::Result;
use tokio_util::sync::CancellationToken;

use super::{Schedule, pause};

const POLL: Duration = Duration::from_millis(250);
const ASK_EVERY: Duration = Duration::from_secs(10);

pub async fn sync(app: AppState, stop: CancellationToken) {
    let period = Duration::from_mins(app.settings().ldap.ldap_sync_minutes.into());
    let mut schedule = Schedule::every(ASK_EVERY, app.now() - ASK_EVERY);
    while !period.is_zero() && pause(POLL, &stop).await {
        if !app.doubts_clock()
            && schedule.is_due(app.now())
            && let Err(fault) = take_turn(&app, period, &stop).await
        {
            tracing::error!("the directory was not synced: {fault}");
        }
    }
}

async fn take_turn(app: &AppState, period: Duration, stop: &CancellationToken) -> Result<()> {
    let Some(turn) = turn::take(app, period).await? else { return Ok(()) };
    let (actor, mut unwatched) = (Actor::System, ());
    let sync = ldap::sync(app, &actor, |run| run, &mut unwatched);
    match stop.run_until_cancelled(sync).await {
        // These name people, and the server's log is not erased with them.
        Some(Err(SyncError::Stop(Stop::Problems(_) | Stop::CutOff { .. }))) => tracing::error!(
            "the directory was not synced; `cardpass person sync --dry-run` names the wrong entries"
        ),
        Some(Err(error)) => tracing::error!("the directory was not synced: {error}"),
        Some(Ok(synced)) if synced.report.wrong.count > 0 => tracing::warn!(
            "the sync skipped {} wrong entries; `cardpass person sync --dry-run` names them",
            synced.report.wrong.count
        ),
        Some(Ok(_)) | None => {}
    }
    turn.end(app).await
}
