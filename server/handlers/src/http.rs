//! What the doors that speak HTTP share.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::Response;
use cardpass_domain::AppState;
use cardpass_domain::config::Settings;
use cardpass_domain::metrics::Limit;
use futures_util::TryStreamExt;
use serde::Serialize;
use tokio::sync::Semaphore;

/// A body up to this length, such as a code's, is always read.
const SMALL_BODY: usize = 2048;
/// The bytes of longer ones that a process holds at once while they arrive.
static ARRIVING: Semaphore = Semaphore::const_new(32 << 20);

/// The client: the other end of the connection, or whom a proxy has there. The listener adds it
/// to every request.
#[derive(Debug, Clone, Copy)]
pub struct Peer(pub IpAddr);

/// What the connection is encrypted with. The listener adds it to every request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cipher {
    Of256Bits,
    Weaker,
    /// A proxy speaks plain HTTP, and answers for the TLS that it ends.
    AtTheProxy,
}

impl Peer {
    /// Each proxy adds its own peer to `X-Forwarded-For`. What stands before the first address
    /// that is no proxy's is the client's own word.
    pub fn behind(proxy: IpAddr, headers: &HeaderMap, settings: &Settings) -> Self {
        let lines = headers.get_all("x-forwarded-for").into_iter().rev();
        let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
        let read = |hop: &[u8]| {
            let text = std::str::from_utf8(hop).ok()?.trim();
            text.parse().ok().or_else(|| Some(text.parse::<SocketAddr>().ok()?.ip()))
        };
        let mut client = proxy;
        while settings.proxy.is_proxy(client)
            && let Some(hop) = hops.next().and_then(read)
        {
            client = IpAddr::to_canonical(&hop);
        }
        Self(client)
    }
}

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
    Crowded,
}

impl BodyError {
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Unreadable => StatusCode::BAD_REQUEST,
            Self::TooLong(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooSlow(_) => StatusCode::REQUEST_TIMEOUT,
            Self::Crowded => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

/// The longest body of a form or of a relying party's request.
pub fn max_body(settings: &Settings) -> usize {
    settings.listener.max_body_kib as usize * 1024
}

pub async fn read_body(body: Body, app: &AppState) -> Result<Bytes, BodyError> {
    read_up_to(body, max_body(app.settings()), app).await
}

pub async fn read_up_to(body: Body, limit: usize, app: &AppState) -> Result<Bytes, BodyError> {
    let seconds = app.settings().listener.body_seconds;
    let read =
        tokio::time::timeout(Duration::from_secs(seconds.into()), collect(body, limit)).await;
    read.unwrap_or(Err(BodyError::TooSlow(seconds)))
        .inspect_err(|_| app.metrics().refuse(Limit::Body))
}

async fn collect(body: Body, limit: usize) -> Result<Bytes, BodyError> {
    let announced = body.size_hint().exact().map(|it| usize::try_from(it).unwrap_or(usize::MAX));
    if announced > Some(limit) {
        return Err(BodyError::TooLong(limit));
    }
    let (mut parts, mut bytes, mut room) = (body.into_data_stream(), Vec::new(), None);
    while let Some(part) = parts.try_next().await.or(Err(BodyError::Unreadable))? {
        let length = bytes.len() + part.len();
        if length > limit {
            return Err(BodyError::TooLong(limit));
        } else if length > SMALL_BODY && room.is_none() {
            let most = announced.unwrap_or(limit);
            room = Some(ARRIVING.try_acquire_many(most as u32).or(Err(BodyError::Crowded))?);
            bytes.reserve_exact(most - bytes.len());
        }
        bytes.extend_from_slice(&part);
    }
    Ok(bytes.into())
}

/// What follows a scheme in the `Authorization` header.
pub fn authorization<'a>(headers: &'a HeaderMap, scheme: &str) -> Option<&'a str> {
    let (given, rest) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    given.eq_ignore_ascii_case(scheme).then(|| rest.trim())
}

/// An answer for a program.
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

/// How long a page or an app that waits is held. Many proxies give up after 30 seconds.
pub const LONG_POLL: std::time::Duration = std::time::Duration::from_secs(25);
