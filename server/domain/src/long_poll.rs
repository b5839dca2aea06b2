//! Long polls. What a caller waits for may happen on any node, so one query at each tick looks
//! after all who wait here.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;
use std::time::Duration;

use cardpass_store::Result;
use tokio::sync::{Semaphore, mpsc, oneshot};
use tokio::time::{MissedTickBehavior, interval, timeout};

use crate::state::{AppState, Connection};

const POLL: Duration = Duration::from_millis(200);

/// Something that a caller can wait for.
pub trait Awaited: Copy + Eq + Hash + Send + Sync {
    /// Those of these that have come about.
    fn happened(
        conn: &mut Connection,
        all: &[Self],
    ) -> impl Future<Output = Result<Vec<Self>>> + Send;
}

/// The long polls that a node may hold: half of its connections. Clones share them.
#[derive(Clone)]
pub struct PollSlots(Arc<Semaphore>);

/// Clones share one list of those who wait.
#[derive(Clone)]
pub struct Watcher<T> {
    arrivals: mpsc::UnboundedSender<Arrival<T>>,
    places: PollSlots,
}

/// A caller is woken by the drop of its sender.
type Arrival<T> = (T, oneshot::Sender<()>);

impl PollSlots {
    /// As many as the installation's settings allow.
    pub fn of(app: &AppState) -> Self {
        Self(Arc::new(Semaphore::new(app.settings().listener.max_connections.div_ceil(2) as usize)))
    }
}

impl<T: Awaited> Watcher<T> {
    /// A watcher, and its work. Dropping the work lets all go who wait.
    pub fn new(app: AppState, places: PollSlots) -> (Self, impl Future<Output = ()>) {
        let (arrivals, receiver) = mpsc::unbounded_channel();
        (Self { arrivals, places }, work(app, receiver))
    }

    /// Returns once it has come about, or after `limit`. Without a free place it returns at once.
    pub async fn wait(&self, awaited: T, limit: Duration) {
        let Ok(_place) = self.places.0.try_acquire() else { return };
        let (waker, woken) = oneshot::channel();
        if self.arrivals.send((awaited, waker)).is_ok() {
            timeout(limit, woken).await.ok();
        }
    }
}

async fn work<T: Awaited>(app: AppState, mut arrivals: mpsc::UnboundedReceiver<Arrival<T>>) {
    let mut waiting = HashMap::<T, Vec<oneshot::Sender<()>>>::new();
    let mut ticks = interval(POLL);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        while let Ok((awaited, waker)) = arrivals.try_recv() {
            waiting.entry(awaited).or_default().push(waker);
        }
        waiting.values_mut().for_each(|wakers| wakers.retain(|waker| !waker.is_closed()));
        waiting.retain(|_, wakers| !wakers.is_empty());
        let all = Vec::from_iter(waiting.keys().copied());
        // After a fault each caller reads for itself, and reports that.
        let happened = T::happened(&mut app.read(), &all).await.unwrap_or(all);
        let happened = HashSet::<T>::from_iter(happened);
        waiting.retain(|awaited, _| !happened.contains(awaited));
    }
}
