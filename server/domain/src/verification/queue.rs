//! The bounded queue in which requests wait for the next batch.

use std::panic::AssertUnwindSafe;
use std::time::{Duration, Instant};

use cardpass_store::{InternalError, Result};
use futures_util::FutureExt;
use tokio::sync::{mpsc, oneshot};

use super::batch::decide_batch;
use super::flood::Floods;
use super::{Request, Verdict};
use crate::audit::{self, Actor};
use crate::metrics::Limit;
use crate::state::AppState;

const MAX_BATCH: usize = 256;
/// A commit is cheaper there, and smaller batches let one be answered while the next is decided.
const SQLITE_BATCH: usize = 128;
/// A request that has waited longer is not looked at: its party has probably given up.
const MAX_WAIT: Duration = Duration::from_secs(5);
/// A database that hangs is given up after this long. The batch may still have committed.
const MAX_WORK: Duration = Duration::from_secs(10);
const IDLE_CHECK: Duration = Duration::from_secs(1);

/// Takes requests from any door. Clones share one queue.
#[derive(Clone)]
pub struct Verifier(mpsc::Sender<(Request, Waiting)>, AppState);

/// No verdict can be given now, and the party may ask again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Unavailable {
    #[error("the server is overloaded; try again shortly")]
    Overloaded,
    #[error("the database is not available; try again shortly")]
    Store,
}

struct Waiting {
    since: Instant,
    reply: oneshot::Sender<Result<Verdict, Unavailable>>,
}

impl Verifier {
    /// A queue, and the work that empties it. That ends once every clone has been dropped.
    pub fn new(app: AppState) -> (Self, impl Future<Output = ()>) {
        let (sender, receiver) = mpsc::channel(app.settings().credentials.verify_queue as usize);
        (Self(sender, app.clone()), work(app, receiver))
    }

    /// The verdict, once it is on disk. A full queue refuses at once.
    pub async fn verify(&self, request: Request) -> Result<Verdict, Unavailable> {
        let ((reply, answer), since) = (oneshot::channel(), Instant::now());
        let outcome = match self.0.try_send((request, Waiting { since, reply })) {
            Ok(()) => answer.await.unwrap_or(Err(Unavailable::Overloaded)),
            Err(_) => Err(Unavailable::Overloaded),
        };
        if outcome == Err(Unavailable::Overloaded) {
            self.1.metrics().refuse(Limit::VerifyQueue);
        }
        self.1.metrics().code_seconds.observe(since.elapsed().as_secs_f64());
        self.1.metrics().codes.count(match outcome {
            Ok(Verdict::Accepted { .. }) => "accepted",
            Ok(Verdict::Refused(reason)) => reason.name(),
            Err(_) => "unavailable",
        });
        outcome
    }
}

async fn work(app: AppState, mut queue: mpsc::Receiver<(Request, Waiting)>) {
    let mut floods = Floods::default();
    let most = if app.settings().store.sqlite_file().is_some() { SQLITE_BATCH } else { MAX_BATCH };
    let mut arrived = Vec::with_capacity(MAX_BATCH);
    while tokio::time::timeout(IDLE_CHECK, queue.recv_many(&mut arrived, most)).await != Ok(0) {
        // A code is not spent for a party that no longer listens.
        let is_wanted = |it: &Waiting| !it.reply.is_closed() && it.since.elapsed() < MAX_WAIT;
        let (requests, waiting): (Vec<_>, Vec<_>) =
            arrived.drain(..).filter(|(_, waiting)| is_wanted(waiting)).unzip();
        if !requests.is_empty() {
            let verdicts = in_time(decide(&app, &requests, &mut floods)).await;
            let verdicts =
                verdicts.inspect_err(|fault| tracing::error!("codes were refused: {fault}"));
            for (place, Waiting { reply, .. }) in waiting.into_iter().enumerate() {
                reply
                    .send(verdicts.as_ref().map(|all| all[place]).map_err(|_| Unavailable::Store))
                    .ok();
            }
        }
        if floods.is_due(app.now()) {
            record_totals(&app, &mut floods).await;
        }
    }
    record_totals(&app, &mut floods).await;
}

/// A node that is late for a new key fetches it, and refuses nobody for that.
async fn decide(app: &AppState, requests: &[Request], floods: &mut Floods) -> Result<Vec<Verdict>> {
    match decide_batch(app, requests, floods).await {
        Err(InternalError::NewerKey) => app.vault().follow(&mut app.read()).await?,
        outcome => return outcome,
    }
    decide_batch(app, requests, floods).await
}

/// After a failure the totals are kept for the next try.
async fn record_totals(app: &AppState, floods: &mut Floods) {
    let totals = floods.totals();
    let record = async {
        if totals.is_empty() {
            return Ok(());
        }
        audit::record(app, &Actor::System, totals).await
    };
    match in_time(record).await {
        Ok(()) => *floods = Floods::default(),
        Err(fault) => tracing::error!("totals of refusals were not recorded: {fault}"),
    }
}

async fn in_time<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let late = |elapsed| Err(InternalError::Store(sqlx::Error::Io(std::io::Error::from(elapsed))));
    // A panic must not end the one task that answers every party.
    let work = AssertUnwindSafe(work).catch_unwind();
    let work =
        work.map(|done| done.unwrap_or(Err(InternalError::Damaged("row, which caused a panic"))));
    tokio::time::timeout(MAX_WORK, work).await.unwrap_or_else(late)
}
