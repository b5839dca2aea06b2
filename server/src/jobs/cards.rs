//! Suspending and revoking phones when the status of their cards changes.

use std::time::Duration;

use cardpass_domain::audit::Actor;
use cardpass_domain::cards::review;
use cardpass_domain::{AppState, credentials};
use cardpass_store::Result;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::{Schedule, pause};

const POLL: Duration = Duration::from_secs(1);
/// How often the issuers of cards are checked, in case a command that changed the trusted CAs was
/// stopped before it had marked their cards.
const ISSUERS_EVERY: Duration = Duration::from_mins(1);

/// Reviews each card that is due, and applies the result to its phones.
pub async fn follow(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut issuers = Schedule::every(ISSUERS_EVERY, app.now());
        while pause(POLL, &stop).await {
            if let Some(Err(error)) = stop.run_until_cancelled(catch_up(&app, &mut issuers)).await {
                tracing::error!("the cards were not followed: {error}");
            }
        }
    };
    job.instrument(info_span!("follow_cards")).await;
}

/// New lists are looked at between any two cards, so that a slow responder does not hold them up.
async fn catch_up(app: &AppState, issuers: &mut Schedule) -> Result<()> {
    loop {
        let has_new_lists = review::mark_listed(app).await?;
        let are_issuers_due = issuers.is_due(app.now());
        if has_new_lists || are_issuers_due {
            review::mark_by_issuer(app).await?;
        }
        if !credentials::follow_next_card(app, &Actor::System, true).await? {
            return Ok(());
        }
    }
}
