//! Removing what has expired. [`TABLES`] names the purge of each table.

use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_domain::people::password;
use cardpass_domain::tables::{self, Expire, TABLES};
use cardpass_store::Result;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::pause;

const PURGE_EVERY: Duration = Duration::from_secs(30);

/// Removes what has expired, and warns people of passwords that soon will.
pub async fn purge_expired(app: AppState, stop: CancellationToken) {
    let job = async {
        while pause(PURGE_EVERY, &stop).await {
            if !app.doubts_clock() {
                stop.run_until_cancelled(purge_once(&app)).await;
            }
        }
    };
    job.instrument(info_span!("purge_expired")).await;
}

/// One step that keeps failing does not hold back the others.
async fn purge_once(app: &AppState) {
    for table in TABLES {
        if let Expire::Alone(purge) = table.expire {
            log_failure(purge(app).await);
        }
    }
    log_failure(password::warn_of_expiry(app).await);
    log_failure(tables::purge_shared(app).await);
}

fn log_failure(outcome: Result<()>) {
    if let Err(error) = outcome {
        tracing::error!("what has run out was not removed: {error}");
    }
}
