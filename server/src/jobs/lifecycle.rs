//! Taking the steps of the life cycle that are due.

use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_domain::audit::Actor;
use cardpass_domain::lifecycle::{self, Urgency};
use cardpass_store::Result;
use cardpass_system::clock::Time;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::{Schedule, pause};

const CALENDAR_POLL: Duration = Duration::from_secs(2);
const CALENDAR_EVERY: Duration = Duration::from_hours(1);

/// Locks, deletes and erases people when their time has come, and warns them before.
pub async fn follow_calendar(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut schedule = Schedule::every(CALENDAR_EVERY, Time(0));
        while pause(CALENDAR_POLL, &stop).await {
            if !app.doubts_clock()
                && schedule.is_due(app.now())
                && let Some(Err(error)) = stop.run_until_cancelled(run_calendar(&app)).await
            {
                tracing::error!("the life cycle was not followed: {error}");
            }
        }
    };
    job.instrument(info_span!("follow_calendar")).await;
}

async fn run_calendar(app: &AppState) -> Result<()> {
    lifecycle::run_calendar(app, &Actor::System).await?;
    lifecycle::rewrite_erased(app, Urgency::WhenCheap).await
}
