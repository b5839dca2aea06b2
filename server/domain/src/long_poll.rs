//! Long polls. What a caller waits for may happen on any node, so each node polls the database,
//! with one query for all of its callers.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;
use std::time::Duration;

use cardpass_store::Result;
use tokio::sync::{Semaphore, mpsc, oneshot};
use tokio::time::{MissedTickBehavior, interval, timeout};

use crate::state::{AppState, Connection};

const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// Something that a caller can wait for.
pub trait Awaited: Copy + Eq + Hash + Send + Sync {
    /// Those among `all` that have happened.
    fn happened(
        conn: &mut Connection,
        all: &[Self],
    ) -> impl Future<Output = Result<Vec<Self>>> + Send;
}

/// The long polls that a node may hold: half of its connections. Clones share them.
#[derive(Clone)]
pub struct PollSlots(Arc<Semaphore>);

/// Lets callers wait for one kind of thing. Clones share one list of waiters.
#[derive(Clone)]
pub struct Watcher<T> {
    new_waiters: mpsc::UnboundedSender<Waiter<T>>,
    slots: PollSlots,
}

struct Waiter<T> {
    awaited: T,
    /// Dropping it wakes the caller.
    waker: oneshot::Sender<()>,
}

impl PollSlots {
    /// As many as the installation's settings allow.
    pub fn of(app: &AppState) -> Self {
        let count = app.settings().listener.max_connections.div_ceil(2);
        Self(Arc::new(Semaphore::new(count as usize)))
    }
}

impl<T: Awaited> Watcher<T> {
    /// A watcher, and the future that polls for it. Dropping that future wakes every waiter.
    pub fn new(app: AppState, slots: PollSlots) -> (Self, impl Future<Output = ()>) {
        let (new_waiters, receiver) = mpsc::unbounded_channel();
        (Self { new_waiters, slots }, poll(app, receiver))
    }

    /// Returns once it has happened, or after `limit`. Without a free slot it returns at once.
    pub async fn wait(&self, awaited: T, limit: Duration) {
        let Ok(_slot) = self.slots.0.try_acquire() else { return };
        let (waker, woken) = oneshot::channel();
        if self.new_waiters.send(Waiter { awaited, waker }).is_ok() {
            timeout(limit, woken).await.ok();
        }
    }
}

async fn poll<T: Awaited>(app: AppState, mut new_waiters: mpsc::UnboundedReceiver<Waiter<T>>) {
    let mut waiting = HashMap::<T, Vec<oneshot::Sender<()>>>::new();
    let mut ticks = interval(POLL_INTERVAL);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        while let Ok(Waiter { awaited, waker }) = new_waiters.try_recv() {
            waiting.entry(awaited).or_default().push(waker);
        }
        for wakers in waiting.values_mut() {
            wakers.retain(|waker| !waker.is_closed());
        }
        waiting.retain(|_, wakers| !wakers.is_empty());
        let all: Vec<T> = waiting.keys().copied().collect();
        // If the query fails, every caller is woken, reads for itself, and reports its own error.
        let happened = T::happened(&mut app.read(), &all).await.unwrap_or(all);
        let happened: HashSet<T> = happened.into_iter().collect();
        waiting.retain(|awaited, _| !happened.contains(awaited));
    }
}
