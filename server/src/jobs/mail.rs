//! Delivering the outbox.

use std::time::Duration;

use cardpass_domain::mail::MailWorker;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

/// How soon a retry, or mail that another node or a command has queued, is noticed.
const MAIL_POLL: Duration = Duration::from_millis(500);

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
