//! Following the database's primary and its keys, and doing its upkeep.

use std::time::Duration;

use cardpass_admin::maintenance::keys;
use cardpass_domain::AppState;
use cardpass_store::InternalError;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::pause;

const PRIMARY_POLL: Duration = Duration::from_secs(1);
const UPKEEP_RETRY: Duration = Duration::from_secs(30);

/// Notices when a standby of the database has been promoted.
pub async fn follow_primary(app: AppState, stop: CancellationToken) {
    let job = async {
        while pause(PRIMARY_POLL, &stop).await {
            stop.run_until_cancelled(app.store().follow_primary()).await;
        }
    };
    job.instrument(info_span!("follow_primary")).await;
}

/// Takes up the keys of a rotation. Other jobs report a database that is down.
pub async fn follow_keys(app: AppState, stop: CancellationToken) {
    let job = async {
        while pause(keys::FOLLOW_EVERY, &stop).await {
            let conn = &mut app.read();
            if let Some(Err(error @ InternalError::NewerKey)) =
                stop.run_until_cancelled(app.vault().follow(conn)).await
            {
                tracing::error!("this node is out of service: {error}");
                return;
            }
        }
    };
    job.instrument(info_span!("follow_keys")).await;
}

/// Does the database's upkeep, which otherwise falls to the requests.
pub async fn upkeep(app: AppState, stop: CancellationToken) {
    let job = async {
        while let Some(Err(error)) = stop.run_until_cancelled(app.store().upkeep()).await {
            tracing::error!("the database's upkeep has stopped, and will begin again: {error}");
            pause(UPKEEP_RETRY, &stop).await;
        }
    };
    job.instrument(info_span!("upkeep")).await;
}
