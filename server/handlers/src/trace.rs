//! Gives each request an id and a span, and logs the requests that fail.
//!
//! The id is called `trace_id` in the log and in JSON, because `request_id` is a field that a
//! relying party sends with a code.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use cardpass_protocol::secret::random;
use cardpass_system::mutex::locked;
use tracing::Instrument;

const HEADER: HeaderName = HeaderName::from_static("x-request-id");

/// Anybody can make a request fail, so each status gets only this many lines in a [`PERIOD`].
const LINES_IN_A_PERIOD: u32 = 60;
const PERIOD: Duration = Duration::from_mins(1);

tokio::task_local! {
    static CURRENT: TraceId;
}

/// The random id of one request, as 16 hexadecimal digits. A client cannot choose it.
#[derive(Clone, Copy)]
pub struct TraceId([u8; 16]);

/// Marks a response that is an ordinary answer in spite of its status, such as the verdict on a
/// wrong code. It is not logged as a failure.
#[derive(Clone, Copy)]
pub struct NotAFailure;

/// Traces the requests of a node. Clones share the limit on log lines.
#[derive(Clone, Default)]
pub struct Tracer {
    quotas: Arc<Mutex<HashMap<StatusCode, LineQuota>>>,
}

/// How many failures with one status have been logged, and how many have not.
struct LineQuota {
    period_began: Instant,
    logged: u32,
    skipped: u64,
}

impl TraceId {
    /// A new id.
    pub fn generate() -> Self {
        let mut digits = [0; 16];
        hex::encode_to_slice(random::<8>(), &mut digits).expect("a byte takes two digits");
        Self(digits)
    }

    /// The id of the HTTP request that this task is answering.
    pub fn current() -> Option<Self> {
        CURRENT.try_with(|id| *id).ok()
    }

    /// Lets work that moves to another task keep the id of its request.
    pub fn carry<T>(work: impl Future<Output = T>) -> impl Future<Output = T> {
        CURRENT.scope(Self::current().unwrap_or_else(Self::generate), work)
    }

    /// The digits.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).expect("digits are ASCII")
    }
}

impl fmt::Display for TraceId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl Tracer {
    /// Traces every request to `routes`, including those that match no route.
    pub fn wrap(&self, routes: Router) -> Router {
        routes.layer(from_fn_with_state(self.clone(), trace))
    }

    fn log_failure(&self, status: StatusCode) {
        let now = Instant::now();
        let line = locked(&self.quotas).entry(status).or_insert(LineQuota::new(now)).take(now);
        let Some(skipped) = line else { return };
        let skipped = (skipped > 0).then_some(skipped);
        if status.is_server_error() {
            tracing::warn!(status = status.as_u16(), skipped, "a request failed");
        } else {
            tracing::info!(status = status.as_u16(), skipped, "a request was refused");
        }
    }
}

async fn trace(State(tracer): State<Tracer>, request: Request, next: Next) -> Response {
    let id = TraceId::generate();
    // The path and the query can hold keys and tokens, so only the route's pattern is logged.
    let route = request.extensions().get::<MatchedPath>().map_or("none", MatchedPath::as_str);
    let method = method_name(request.method());
    let span = tracing::info_span!("http", trace_id = id.as_str(), method, route);

    let mut response = CURRENT.scope(id, next.run(request)).instrument(span.clone()).await;
    if is_failure(&response) {
        span.in_scope(|| tracer.log_failure(response.status()));
    }
    let value = HeaderValue::from_bytes(&id.0).expect("digits fit a header");
    response.headers_mut().insert(HEADER, value);
    response
}

/// A client can invent a method of any length, which must not reach the log.
fn method_name(method: &Method) -> &str {
    match method.as_str() {
        name @ ("GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE" | "OPTIONS") => name,
        _ => "other",
    }
}

fn is_failure(response: &Response) -> bool {
    let status = response.status();
    let is_error = status.is_client_error() || status.is_server_error();
    let is_mistake_in_form = status == StatusCode::UNPROCESSABLE_ENTITY;
    is_error && !is_mistake_in_form && response.extensions().get::<NotAFailure>().is_none()
}

impl LineQuota {
    fn new(now: Instant) -> Self {
        Self { period_began: now, logged: 0, skipped: 0 }
    }

    /// If a line may be written, returns how many were skipped since the last one.
    fn take(&mut self, now: Instant) -> Option<u64> {
        if now >= self.period_began + PERIOD {
            self.period_began = now;
            self.logged = 0;
        }
        if self.logged == LINES_IN_A_PERIOD {
            self.skipped += 1;
            return None;
        }
        self.logged += 1;
        Some(std::mem::take(&mut self.skipped))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_of_a_period_counts_those_that_were_skipped() {
        let start = Instant::now();
        let mut quota = LineQuota::new(start);
        let lines: Vec<u64> = (0..100).filter_map(|_| quota.take(start)).collect();
        assert_eq!(lines, [0; 60]);
        assert_eq!(quota.take(start + PERIOD), Some(40));
        assert_eq!(quota.take(start + PERIOD), Some(0));
    }
}
