//! What all HTTP handlers share: the client's address, reading a body, and answering in JSON.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::header::CONTENT_DISPOSITION;
use axum::http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::IntoResponse;
use axum::response::Response;
use cardpass_domain::AppState;
use cardpass_domain::config::Settings;
use cardpass_domain::metrics::Limit;
use cardpass_store::InternalError;
use serde::Serialize;
use tracing::Instrument;

use crate::buffers::{self, BodyError};
use crate::trace::TraceId;

/// How long a long poll of a page or an app waits. Many proxies give up after 30 seconds.
pub const LONG_POLL: Duration = Duration::from_secs(25);

/// The client's address: the other end of the connection, or the one that a proxy reports. The
/// listener adds it to every request.
#[derive(Debug, Clone, Copy)]
pub struct Peer(pub IpAddr);

/// What the connection is encrypted with. The listener adds it to every request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cipher {
    /// A cipher with a key of 256 bits.
    Of256Bits,
    /// A cipher with a shorter key.
    Weaker,
    /// A proxy speaks plain HTTP, and is responsible for the TLS that it ends.
    AtTheProxy,
}

impl Peer {
    /// Finds the client of a request that came from `remote`.
    ///
    /// Each proxy appends its own peer to `X-Forwarded-For`, so the header is read from its end.
    /// The first address that is no proxy's is the client, who may have invented the rest.
    pub fn behind(remote: IpAddr, headers: &HeaderMap, settings: &Settings) -> Self {
        let lines = headers.get_all("x-forwarded-for").into_iter().rev();
        let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
        let mut client = remote;
        while settings.proxy.is_proxy(client)
            && let Some(hop) = hops.next().and_then(parse_hop)
        {
            client = hop.to_canonical();
        }
        Self(client)
    }
}

/// Some proxies write the port too.
fn parse_hop(hop: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(hop).ok()?.trim();
    match text.parse::<SocketAddr>() {
        Ok(with_port) => Some(with_port.ip()),
        Err(_) => text.parse().ok(),
    }
}

/// The longest body of a form or of a relying party's request.
pub fn max_body(settings: &Settings) -> usize {
    settings.listener.max_body_kib as usize * 1024
}

/// Reads a body within the settings `max_body_kib` and `body_seconds`.
pub async fn read_body(body: Body, app: &AppState) -> Result<Bytes, BodyError> {
    read_up_to(body, max_body(app.settings()), app).await
}

/// Reads a body of up to `limit` bytes within the setting `body_seconds`.
pub async fn read_up_to(body: Body, limit: usize, app: &AppState) -> Result<Bytes, BodyError> {
    let seconds = app.settings().listener.body_seconds;
    let time_limit = Duration::from_secs(seconds.into());
    let collected = tokio::time::timeout(time_limit, buffers::collect(body, limit)).await;
    let collected = collected.unwrap_or(Err(BodyError::TooSlow(seconds)));
    if collected.is_err() {
        app.metrics().refuse(Limit::Body);
    }
    collected
}

/// A parameter of a query that the server wrote itself, and so needs no decoding.
pub fn query_value<'a>(query: Option<&'a str>, name: &str) -> Option<&'a str> {
    query?.split('&').find_map(|parameter| parameter.strip_prefix(name)?.strip_prefix('='))
}

/// What follows `scheme` in the `Authorization` header.
pub fn authorization<'a>(headers: &'a HeaderMap, scheme: &str) -> Option<&'a str> {
    let (given, rest) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    given.eq_ignore_ascii_case(scheme).then(|| rest.trim())
}

/// Does long work in a task of its own, so that it goes on if the client hangs up.
pub async fn to_the_end<T: Send + 'static>(
    work: impl Future<Output = T> + Send + 'static,
) -> Result<T, InternalError> {
    tokio::spawn(TraceId::carry(work).in_current_span()).await.or(Err(InternalError::Busy))
}

/// A CSV file that the browser saves under this name.
pub fn csv(name: &str, body: impl Into<Body>) -> Response {
    let disposition = format!(r#"attachment; filename="{name}""#);
    let headers = [(CONTENT_TYPE, "text/csv; charset=utf-8"), (CONTENT_DISPOSITION, &disposition)];
    (headers, body.into()).into_response()
}

/// A JSON response that no cache may keep.
pub fn json(status: StatusCode, body: &impl Serialize) -> Response {
    let body = serde_json::to_vec(body).expect("an answer is plain data");
    let mut response = Response::new(Body::from(body));
    *response.status_mut() = status;
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}
