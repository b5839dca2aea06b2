//! Having phones follow their cards.

use std::time::Duration;

use cardpass_domain::audit::Actor;
use cardpass_domain::cards::review;
use cardpass_domain::{AppState, credentials};
use cardpass_store::Result;
use tokio_util::sync::CancellationToken;

use super::{Schedule, pause};

const POLL: Duration = Duration::from_secs(1);
/// In case a command that changed the trust was stopped before it had marked the cards.
const ISSUERS_EVERY: Duration = Duration::from_mins(1);

pub async fn follow(app: AppState, stop: CancellationToken) {
    let mut issuers = Schedule::every(ISSUERS_EVERY, app.now());
    while pause(POLL, &stop).await {
        if let Some(Err(fault)) = stop.run_until_cancelled(catch_up(&app, &mut issuers)).await {
            tracing::error!("the cards were not followed: {fault}");
        }
    }
}

/// New lists are looked at between any two cards, so that a slow responder does not hold them up.
async fn catch_up(app: &AppState, issuers: &mut Schedule) -> Result<()> {
    loop {
        if review::mark_listed(app).await? | issuers.is_due(app.now()) {
            review::mark_by_issuer(app).await?;
        }
        if !credentials::follow_next_card(app, &Actor::System, true).await? {
            return Ok(());
        }
    }
}
