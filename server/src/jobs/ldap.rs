//! Syncing from the directory at every period.

use std::time::Duration;

use cardpass_admin::provisioning::ldap::{self, SyncError, turn};
use cardpass_admin::provisioning::run::Stop;
use cardpass_domain::AppState;
use cardpass_domain::audit::Actor;
use cardpass_store::Result;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::{Schedule, pause};

const POLL: Duration = Duration::from_millis(250);
const ASK_EVERY: Duration = Duration::from_secs(10);

/// Syncs once in each period, on whichever node asks first. A period of zero turns it off.
pub async fn sync(app: AppState, stop: CancellationToken) {
    let job = async {
        let period = Duration::from_mins(app.settings().ldap.ldap_sync_minutes.into());
        let mut schedule = Schedule::every(ASK_EVERY, app.now() - ASK_EVERY);
        while !period.is_zero() && pause(POLL, &stop).await {
            if !app.doubts_clock()
                && schedule.is_due(app.now())
                && let Err(error) = take_turn(&app, period, &stop).await
            {
                tracing::error!("the directory was not synced: {error}");
            }
        }
    };
    job.instrument(info_span!("sync_ldap")).await;
}

async fn take_turn(app: &AppState, period: Duration, stop: &CancellationToken) -> Result<()> {
    let Some(turn) = turn::take(app, period).await? else { return Ok(()) };
    let actor = Actor::System;
    let mut no_observer = ();
    let sync = ldap::sync(app, &actor, |run| run, &mut no_observer);
    match stop.run_until_cancelled(sync).await {
        // These errors name people, and erasure does not reach the server's log.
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
