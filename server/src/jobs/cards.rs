//! Having phones follow their cards.

use std::time::Duration;

use cardpass_domain::audit::Actor;
use cardpass_domain::cards::review;
use cardpass_domain::{Instance, credentials};
use cardpass_store::Result;
use tokio_util::sync::CancellationToken;

use super::{Schedule, pause};

const POLL: Duration = Duration::from_secs(1);
/// In case a command that changed the trust was stopped before it had marked the cards.
const ISSUERS_EVERY: Duration = Duration::from_mins(1);

pub async fn follow(instance: Instance, stop: CancellationToken) {
    let mut issuers = Schedule::every(ISSUERS_EVERY, instance.now());
    while pause(POLL, &stop).await {
        if let Some(Err(fault)) = stop.run_until_cancelled(catch_up(&instance, &mut issuers)).await
        {
            tracing::error!("the cards were not followed: {fault}");
        }
    }
}

/// New lists are looked at between any two cards, so that a slow responder does not hold them up.
async fn catch_up(instance: &Instance, issuers: &mut Schedule) -> Result<()> {
    loop {
        if review::mark_listed(instance).await? | issuers.is_due(instance.now()) {
            review::mark_by_issuer(instance).await?;
        }
        if !credentials::follow_next_card(instance, &Actor::System, true).await? {
            return Ok(());
        }
    }
}
