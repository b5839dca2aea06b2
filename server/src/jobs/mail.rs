//! Delivering the outbox.

use std::time::Duration;

use cardpass_domain::mail::MailWorker;
use cardpass_domain::{AppState, bulk_mail};
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::pause;

/// How soon a retry, or mail that another node or a command has queued, is noticed.
const MAIL_POLL: Duration = Duration::from_millis(500);

/// How soon mail in bulk is noticed, and the turn of the next one.
const BULK_POLL: Duration = Duration::from_secs(1);

/// Moves mail in bulk into the outbox, at its pace.
pub async fn pace_bulk_mail(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut wait = BULK_POLL;
        while pause(wait, &stop).await {
            wait = match bulk_mail::send_due(&app).await {
                Ok(true) => BULK_POLL / 20,
                Ok(false) => BULK_POLL,
                Err(error) => {
                    tracing::error!("mail in bulk was not queued: {error}");
                    BULK_POLL * 10
                }
            };
        }
    };
    job.instrument(info_span!("pace_bulk_mail")).await;
}

/// Empties the outbox until `stop`. The mails that are being sent are finished first.
pub async fn deliver_mail(mut worker: MailWorker, stop: CancellationToken) {
    let job = async {
        while !stop.is_cancelled() {
            if let Err(error) = worker.start_due().await {
                tracing::error!("the outbox cannot be read: {error}");
            }
            stop.run_until_cancelled(tokio::time::timeout(MAIL_POLL, worker.wait())).await;
        }
        worker.finish().await;
    };
    job.instrument(info_span!("deliver_mail")).await;
}
