//! Watching for leaps of the clock.

use std::time::Duration;

use cardpass_admin::maintenance::clock;
use tracing::{Instrument, info_span};

const CLOCK_POLL: Duration = Duration::from_secs(1);

/// Notices leaps of the clock, until it is dropped.
pub async fn watch_clock(mut watch: clock::Watch) {
    let job = async {
        loop {
            tokio::time::sleep(CLOCK_POLL).await;
            check_clock(&mut watch).await;
        }
    };
    job.instrument(info_span!("watch_clock")).await;
}

/// Checks the clock once. A failure is no error here, since other jobs report a database that is
/// down.
pub async fn check_clock(watch: &mut clock::Watch) {
    if let Err(error) = watch.look().await {
        tracing::debug!("the clock was not held against the database: {error}");
    }
}
