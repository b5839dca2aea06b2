//! Signing, copying and pruning the audit log.

use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_domain::audit::{self, Actor, Checkpoint, CheckpointSink, Reach};
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, info_span};

use super::schedule::{Schedule, pause};

const POLL: Duration = Duration::from_millis(250);
const PRUNE_EVERY: Duration = Duration::from_hours(1);
const PRUNE_AT_MOST: Duration = Duration::from_hours(24);

/// Makes a checkpoint at the start, at every period, and once more after `stop`.
pub async fn sign(app: AppState, sink: Option<CheckpointSink>, stop: CancellationToken) {
    let job = async {
        let period = Duration::from_secs(app.settings().audit.checkpoint_seconds.into());
        let mut signer = Signer { sink, copied: None };
        let mut schedule = Schedule::every(period, app.now());
        signer.sign(&app).await;
        while pause(POLL, &stop).await {
            if schedule.is_due(app.now()) {
                signer.sign(&app).await;
            }
        }
        signer.sign(&app).await;
    };
    job.instrument(info_span!("sign_audit_log")).await;
}

struct Signer {
    sink: Option<CheckpointSink>,
    /// The event of the last checkpoint that the sink took.
    copied: Option<i64>,
}

impl Signer {
    /// A checkpoint covers all before it, so after a failure only the next one is sent.
    async fn sign(&mut self, app: &AppState) {
        let checkpoint = match Checkpoint::make(app).await {
            Ok(checkpoint) => checkpoint,
            Err(error) => {
                tracing::error!("the audit log was not signed: {error}");
                return;
            }
        };
        if let Some(sink) = &self.sink
            && self.copied != Some(checkpoint.event)
        {
            match sink.send(&checkpoint).await {
                Ok(()) => self.copied = Some(checkpoint.event),
                Err(error) => {
                    app.metrics().failures.count("checkpoint");
                    tracing::error!("a checkpoint was not copied: {error}");
                }
            }
        }
    }
}

/// Removes the events that are past their time.
pub async fn prune(app: AppState, stop: CancellationToken) {
    let job = async {
        let mut schedule = Schedule::every(PRUNE_EVERY, app.now());
        while pause(POLL, &stop).await {
            if !app.doubts_clock() && schedule.is_due(app.now()) {
                let pruning = audit::prune(&app, Actor::System, Reach::Oldest(PRUNE_AT_MOST));
                if let Some(Err(error)) = stop.run_until_cancelled(pruning).await {
                    tracing::error!("the audit log was not pruned: {error}");
                }
            }
        }
    };
    job.instrument(info_span!("prune_audit_log")).await;
}
