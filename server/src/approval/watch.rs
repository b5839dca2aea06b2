//! Waiting for a person's answer, which may reach any node. One query looks after all who wait.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use tokio::sync::{mpsc, oneshot};
use tokio::time::{MissedTickBehavior, interval, timeout};

use super::stored;
use crate::support::Instance;
use crate::vocabulary::ApprovalId;

const POLL: Duration = Duration::from_millis(200);

/// Clones share one list of those who wait.
#[derive(Clone)]
pub struct Watcher(mpsc::Sender<(ApprovalId, oneshot::Sender<()>)>);

impl Watcher {
    /// A watcher, and its work. Dropping the work lets all go who wait.
    pub fn new(instance: Instance) -> (Self, impl Future<Output = ()>) {
        let (sender, receiver) = mpsc::channel(max_waiting(&instance));
        (Self(sender), work(instance, receiver))
    }

    /// Returns once an approval is no longer pending, or after `limit`.
    pub async fn wait(&self, id: ApprovalId, limit: Duration) {
        let (waker, woken) = oneshot::channel();
        if self.0.try_send((id, waker)).is_ok() {
            timeout(limit, woken).await.ok();
        }
    }
}

/// Half of a node's connections. Further callers are told at once how things stand.
fn max_waiting(instance: &Instance) -> usize {
    instance.settings().max_connections.div_ceil(2) as usize
}

/// A caller is woken by the drop of its sender.
async fn work(instance: Instance, mut arrivals: mpsc::Receiver<(ApprovalId, oneshot::Sender<()>)>) {
    let (mut waiting, mut ticks) =
        (HashMap::<ApprovalId, Vec<oneshot::Sender<()>>>::new(), interval(POLL));
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        waiting.values_mut().for_each(|wakers| wakers.retain(|waker| !waker.is_closed()));
        waiting.retain(|_, wakers| !wakers.is_empty());
        let mut count: usize = waiting.values().map(Vec::len).sum();
        while let Ok((id, waker)) = arrivals.try_recv() {
            if count < max_waiting(&instance) {
                waiting.entry(id).or_default().push(waker);
                count += 1;
            }
        }
        let ids = Vec::from_iter(waiting.keys().copied());
        // After a fault each caller reads for itself, and reports that.
        let pending = stored::still_pending(&mut instance.read(), &ids).await.unwrap_or_default();
        let pending = HashSet::<ApprovalId>::from_iter(pending);
        waiting.retain(|id, _| pending.contains(id));
    }
}
