//! Signing, copying and pruning the audit log.

use std::time::Duration;

use cardpass_domain::Instance;
use cardpass_domain::audit::{self, Actor, Checkpoint, Reach, Witness};
use tokio_util::sync::CancellationToken;

use super::{Schedule, pause};

const POLL: Duration = Duration::from_millis(250);
const PRUNE_EVERY: Duration = Duration::from_hours(1);
const PRUNE_AT_MOST: Duration = Duration::from_hours(24);

/// Makes a checkpoint at the start, at every period, and once more after `stop`.
pub async fn sign(instance: Instance, witness: Option<Witness>, stop: CancellationToken) {
    let period = Duration::from_secs(instance.settings().audit.checkpoint_seconds.into());
    let mut signer = Signer { witness, copied: None };
    let mut schedule = Schedule::every(period, instance.now());
    signer.sign(&instance).await;
    while pause(POLL, &stop).await {
        if schedule.is_due(instance.now()) {
            signer.sign(&instance).await;
        }
    }
    signer.sign(&instance).await;
}

struct Signer {
    witness: Option<Witness>,
    /// The event of the last checkpoint that the witness took.
    copied: Option<i64>,
}

impl Signer {
    /// A checkpoint covers all before it, so after a failure only the next one is sent.
    async fn sign(&mut self, instance: &Instance) {
        let checkpoint = match Checkpoint::make(instance).await {
            Ok(checkpoint) => checkpoint,
            Err(fault) => return tracing::error!("the audit log was not signed: {fault}"),
        };
        if let Some(witness) = &self.witness
            && self.copied != Some(checkpoint.event)
        {
            match witness.tell(&checkpoint).await {
                Ok(()) => self.copied = Some(checkpoint.event),
                Err(error) => {
                    instance.metrics().failures.count("checkpoint");
                    tracing::error!("a checkpoint was not copied: {error}");
                }
            }
        }
    }
}

/// Removes the events that are past their time.
pub async fn prune(instance: Instance, stop: CancellationToken) {
    let mut schedule = Schedule::every(PRUNE_EVERY, instance.now());
    while pause(POLL, &stop).await {
        if !instance.doubts_clock() && schedule.is_due(instance.now()) {
            let pruning = audit::prune(&instance, Actor::System, Reach::Oldest(PRUNE_AT_MOST));
            if let Some(Err(fault)) = stop.run_until_cancelled(pruning).await {
                tracing::error!("the audit log was not pruned: {fault}");
            }
        }
    }
}
