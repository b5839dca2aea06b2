//! Finishing an import that was interrupted.

use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_domain::people::search;
use cardpass_store::Result;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::{Schedule, pause};

const IMPORTS_POLL: Duration = Duration::from_secs(2);
const IMPORTS_EVERY: Duration = Duration::from_secs(30);

/// Adds the people of an interrupted import to the search index.
pub async fn finish_imports(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut schedule = Schedule::every(IMPORTS_EVERY, app.now());
        while pause(IMPORTS_POLL, &stop).await {
            if schedule.is_due(app.now())
                && let Some(Err(error)) =
                    stop.run_until_cancelled(index_abandoned_import(&app)).await
            {
                tracing::error!("the people of an import were not indexed: {error}");
            }
        }
    };
    job.instrument(info_span!("finish_imports")).await;
}

async fn index_abandoned_import(app: &AppState) -> Result<()> {
    if search::is_abandoned(&mut app.read()).await? {
        search::catch_up(app, |_progress| {}).await?;
    }
    Ok(())
}
