//! Bounds the memory of requests that are still arriving, and decides whether a connection can
//! carry another request.
//!
//! Each connection has a [`ConnectionBuffers`], through which all its bytes pass. A short request
//! costs nothing, so it is served however many long ones wait. A long one reserves the most that
//! it can come to from the node's [`MemoryBudget`], and is refused if that is used up:
//!
//! | Buffer | Long from | Reserves | Until | Without a reservation |
//! |---|---|---|---|---|
//! | hyper's read buffer | 8 KiB | `max_header_kib` | The connection ends | The connection is cut |
//! | A body that a handler collects | Over 2 KiB | Its length, or else its limit | It has arrived | Status 503 |
//!
//! hyper's buffer never shrinks, so a connection ends after the request that made it grow.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::Router;
use axum::http::header::CONNECTION;
use axum::http::{HeaderValue, StatusCode};
use axum::response::Response;
use futures_util::TryStreamExt;
use hyper::Request;
use hyper::body::{Body, Bytes, Frame, Incoming, SizeHint};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};
use tokio_util::sync::CancellationToken;
use tower_service::Service;

/// The bytes that each kind of buffer may reserve on a node.
const BUDGET: usize = 32 << 20;
/// hyper's read buffer begins at this size.
const SHORT_READ: usize = 8 * 1024;
/// A body up to this length, such as a code's, needs no reservation.
const SHORT_BODY: usize = 2048;
/// The most of an unread body that is discarded in order to keep the connection open.
const MAX_DRAIN: u64 = 8 * 1024;
const DRAIN_TIMEOUT: Duration = Duration::from_secs(1);

tokio::task_local! {
    /// The connection whose request this task is answering.
    static CURRENT: Arc<ConnectionBuffers>;
}

/// The memory that a node's long requests share. Each kind of buffer has its own part, so a flood
/// of one kind does not lock out the other.
pub struct MemoryBudget {
    read_buffers: Arc<Semaphore>,
    bodies: Arc<Semaphore>,
    max_read_buffer: usize,
}

/// One connection's use of the budget.
pub struct ConnectionBuffers {
    budget: Arc<MemoryBudget>,
    /// The bytes read since the last request's headers were complete.
    bytes_read: AtomicUsize,
    read_buffer: OnceLock<Reservation>,
    /// Cancelled when the read buffer has to grow and the budget is used up.
    pub over_budget: CancellationToken,
}

/// Bytes that return to the budget when this is dropped.
type Reservation = OwnedSemaphorePermit;

/// Why a body was not read.
#[derive(Debug, thiserror::Error)]
pub enum BodyError {
    #[error("the body is cut off")]
    Unreadable,
    #[error("the body is longer than {0} bytes")]
    TooLong(usize),
    #[error("the body did not arrive within {0} seconds")]
    TooSlow(u32),
    #[error("too many long bodies are arriving at once; try again shortly")]
    OverBudget,
}

impl MemoryBudget {
    /// `max_read_buffer` is the size to which hyper may grow a connection's buffer.
    pub fn new(max_read_buffer: usize) -> Self {
        Self {
            read_buffers: Arc::new(Semaphore::new(BUDGET)),
            bodies: Arc::new(Semaphore::new(BUDGET)),
            max_read_buffer,
        }
    }
}

fn reserve(part: &Arc<Semaphore>, bytes: usize) -> Option<Reservation> {
    let bytes = u32::try_from(bytes).ok()?;
    part.clone().try_acquire_many_owned(bytes).ok()
}

impl ConnectionBuffers {
    /// For a connection that has read nothing yet.
    pub fn new(budget: Arc<MemoryBudget>) -> Self {
        Self {
            budget,
            bytes_read: AtomicUsize::new(0),
            read_buffer: OnceLock::new(),
            over_budget: CancellationToken::new(),
        }
    }

    /// Counts bytes that hyper has read from the socket.
    pub fn count_read(&self, bytes: usize) {
        let total = self.bytes_read.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if total < SHORT_READ || self.has_grown() {
            return;
        }
        match reserve(&self.budget.read_buffers, self.budget.max_read_buffer) {
            Some(reservation) => _ = self.read_buffer.set(reservation),
            None => self.over_budget.cancel(),
        }
    }

    /// Has `routes` answer a request whose headers are complete. The response says so if it is
    /// the connection's last.
    pub fn answer(
        self: Arc<Self>,
        mut routes: Router,
        request: Request<Incoming>,
    ) -> impl Future<Output = Response> + use<> {
        // Reset at once, since hyper may read on before it first polls the future.
        self.bytes_read.store(0, Ordering::Relaxed);
        async move {
            let (give_back, mut given_back) = oneshot::channel();
            let request = request.map(|body| LentBody(Some(Loan { body, give_back })));
            let Ok(mut response) = CURRENT.scope(self.clone(), routes.call(request)).await;
            let is_fully_read = match given_back.try_recv() {
                Ok(unread) => drain(unread).await,
                Err(_) => true,
            };
            if !is_fully_read || self.has_grown() {
                response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
            }
            response
        }
    }

    fn has_grown(&self) -> bool {
        self.read_buffer.get().is_some()
    }
}

/// Lets a handler that moves to another task read its body there.
pub fn carry<T>(handler: impl Future<Output = T>) -> impl Future<Output = T> {
    CURRENT.scope(CURRENT.get(), handler)
}

/// Reads a body of up to `limit` bytes into memory. Call it in the task that runs the handler.
pub async fn collect(body: axum::body::Body, limit: usize) -> Result<Bytes, BodyError> {
    let most = match body.size_hint().exact() {
        Some(announced) => usize::try_from(announced).unwrap_or(usize::MAX),
        None => limit,
    };
    if most > limit {
        return Err(BodyError::TooLong(limit));
    }
    let mut chunks = body.into_data_stream();
    let mut bytes = Vec::new();
    let mut reservation = None;
    while let Some(chunk) = chunks.try_next().await.or(Err(BodyError::Unreadable))? {
        let length = bytes.len() + chunk.len();
        if length > limit {
            return Err(BodyError::TooLong(limit));
        }
        if length > SHORT_BODY && reservation.is_none() {
            reservation = CURRENT.with(|connection| reserve(&connection.budget.bodies, most));
            if reservation.is_none() {
                return Err(BodyError::OverBudget);
            }
            bytes.reserve_exact(most - bytes.len());
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes.into())
}

/// Discards a short body that the handler did not read, and says whether it reached the end.
/// Otherwise hyper would close the connection unannounced, and lose the client's next request.
async fn drain(mut body: Incoming) -> bool {
    let is_short = body.size_hint().exact().is_some_and(|length| length <= MAX_DRAIN);
    if !is_short {
        return false;
    }
    let discard = async {
        while let Some(Ok(_)) = poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await {}
        body.is_end_stream()
    };
    tokio::time::timeout(DRAIN_TIMEOUT, discard).await.unwrap_or(false)
}

impl BodyError {
    /// The status of the response that reports it.
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Unreadable => StatusCode::BAD_REQUEST,
            Self::TooLong(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooSlow(_) => StatusCode::REQUEST_TIMEOUT,
            Self::OverBudget => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

/// A body that goes back to its connection if the handler drops it before its end.
struct LentBody(Option<Loan>);

struct Loan {
    body: Incoming,
    give_back: oneshot::Sender<Incoming>,
}

impl Body for LentBody {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        let Some(loan) = &mut self.0 else { return Poll::Ready(None) };
        let frame = ready!(Pin::new(&mut loan.body).poll_frame(context));
        if frame.is_none() {
            self.0 = None;
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.0.as_ref().is_none_or(|loan| loan.body.is_end_stream())
    }

    fn size_hint(&self) -> SizeHint {
        self.0.as_ref().map_or(SizeHint::with_exact(0), |loan| loan.body.size_hint())
    }
}

impl Drop for LentBody {
    fn drop(&mut self) {
        if let Some(loan) = self.0.take()
            && !loan.body.is_end_stream()
        {
            loan.give_back.send(loan.body).ok();
        }
    }
}
