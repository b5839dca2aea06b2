//! The bounded queue in which requests wait for the next batch.

use std::panic::AssertUnwindSafe;
use std::time::{Duration, Instant};

use cardpass_store::{InternalError, Result};
use futures_util::FutureExt;
use tokio::sync::{mpsc, oneshot};

use super::batch::decide_batch;
use super::refusal_floods::Floods;
use super::request::Request;
use super::verdict::Verdict;
use crate::audit::{self, Actor};
use crate::metrics::Limit;
use crate::state::AppState;

const MAX_BATCH: usize = 256;
/// A commit is cheaper on SQLite, and smaller batches let one be answered while the next is
/// decided.
const SQLITE_BATCH: usize = 128;
/// A request that has waited longer is not looked at: its party has probably given up.
const MAX_WAIT: Duration = Duration::from_secs(5);
/// A database that hangs is given up after this long. The batch may still have committed.
const MAX_WORK: Duration = Duration::from_secs(10);
const IDLE_CHECK: Duration = Duration::from_secs(1);

/// Takes requests from every protocol. Clones share one queue.
#[derive(Clone)]
pub struct Verifier {
    queue: mpsc::Sender<(Request, Waiting)>,
    app: AppState,
}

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
        (Self { queue: sender, app: app.clone() }, work(app, receiver))
    }

    /// The verdict, once it is on disk. A full queue refuses at once.
    pub async fn verify(&self, request: Request) -> Result<Verdict, Unavailable> {
        let (reply, answer) = oneshot::channel();
        let since = Instant::now();
        let outcome = match self.queue.try_send((request, Waiting { since, reply })) {
            Ok(()) => answer.await.unwrap_or(Err(Unavailable::Overloaded)),
            Err(_) => Err(Unavailable::Overloaded),
        };
        if outcome == Err(Unavailable::Overloaded) {
            self.app.metrics().refuse(Limit::VerifyQueue);
        }
        self.app.metrics().code_seconds.observe(since.elapsed().as_secs_f64());
        self.app.metrics().codes.count(match outcome {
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
    loop {
        let received = tokio::time::timeout(IDLE_CHECK, queue.recv_many(&mut arrived, most)).await;
        // Receiving nothing, without a timeout, means that every sender is gone.
        if received == Ok(0) {
            break;
        }
        // A code is not spent for a party that no longer listens.
        let is_wanted =
            |waiting: &Waiting| !waiting.reply.is_closed() && waiting.since.elapsed() < MAX_WAIT;
        let (requests, waiting): (Vec<_>, Vec<_>) =
            arrived.drain(..).filter(|(_, waiting)| is_wanted(waiting)).unzip();
        if !requests.is_empty() {
            let verdicts = in_time(decide(&app, &requests, &mut floods)).await;
            answer_all(waiting, verdicts);
        }
        if floods.is_due(app.now()) {
            record_totals(&app, &mut floods).await;
        }
    }
    record_totals(&app, &mut floods).await;
}

/// Sends each waiting party its verdict, or tells all of them that there is none.
fn answer_all(waiting: Vec<Waiting>, verdicts: Result<Vec<Verdict>>) {
    if let Err(error) = &verdicts {
        tracing::error!("codes were refused: {error}");
    }
    for (index, Waiting { reply, .. }) in waiting.into_iter().enumerate() {
        let answer = match &verdicts {
            Ok(verdicts) => Ok(verdicts[index]),
            Err(_) => Err(Unavailable::Store),
        };
        // A party that has stopped listening needs no answer.
        reply.send(answer).ok();
    }
}

/// Decides a batch. If a seed is encrypted with a newer key than this node has, it fetches that
/// key and tries again, so that nobody is refused for it.
async fn decide(app: &AppState, requests: &[Request], floods: &mut Floods) -> Result<Vec<Verdict>> {
    match decide_batch(app, requests, floods).await {
        Err(InternalError::NewerKey) => app.vault().follow(&mut app.read()).await?,
        outcome => return outcome,
    }
    decide_batch(app, requests, floods).await
}

/// Records the totals of refusals. After a failure they are kept for the next try.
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
        Err(error) => tracing::error!("totals of refusals were not recorded: {error}"),
    }
}

/// Runs work, and turns a hang or a panic into an error.
async fn in_time<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    // A panic must not end the one task that answers every party.
    let work = AssertUnwindSafe(work).catch_unwind();
    match tokio::time::timeout(MAX_WORK, work).await {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(_panic)) => Err(InternalError::Damaged("row, which caused a panic")),
        Err(_elapsed) => Err(InternalError::timed_out()),
    }
}
