//! What the doors that speak HTTP share.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::Response;
use serde::Serialize;

use crate::support::settings::Settings;

/// The longest body of a form or of a relying party's request.
pub const MAX_BODY: usize = 64 * 1024;

const BODY_TIMEOUT: Duration = Duration::from_secs(10);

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
        while settings.is_proxy(client)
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
    #[error("the body is cut off, or longer than {0} bytes")]
    Unreadable(usize),
    #[error("the body is longer than {0} bytes")]
    TooLong(usize),
    #[error("the body did not arrive within {} seconds", BODY_TIMEOUT.as_secs())]
    TooSlow,
}

impl BodyError {
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Unreadable(_) => StatusCode::BAD_REQUEST,
            Self::TooLong(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooSlow => StatusCode::REQUEST_TIMEOUT,
        }
    }
}

pub async fn read_body(body: Body, limit: usize) -> Result<Bytes, BodyError> {
    if body.size_hint().lower() > limit as u64 {
        return Err(BodyError::TooLong(limit));
    }
    let read = tokio::time::timeout(BODY_TIMEOUT, axum::body::to_bytes(body, limit)).await;
    read.map_err(|_| BodyError::TooSlow)?.map_err(|_| BodyError::Unreadable(limit))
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
