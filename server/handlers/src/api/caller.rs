//! Authenticates the party behind an API request.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::Request;
use axum::http::HeaderMap;
use cardpass_domain::relying_parties::Party;
use cardpass_domain::relying_parties::keys::KeyKind;
use cardpass_system::clock::Time;

use super::refused::Refused;
use crate::http::{authorization, read_body};
use crate::party_auth::{Callers, Client, Denial};

/// A whole request from a party that may call.
pub struct Received {
    /// Who sent it.
    pub party: Arc<Party>,
    /// Its body.
    pub body: Bytes,
    /// When the body had arrived.
    pub at: Time,
}

/// Reads a request's body, and admits its party.
pub async fn receive(
    callers: &Callers,
    client: Client,
    request: Request,
) -> Result<Received, Refused> {
    let (head, body) = request.into_parts();
    // Read first, since a connection whose body is left unread cannot be used again.
    let body = read_body(body, &callers.app).await;
    // Stamped after the body, so that nobody can hold a request open to stretch a step.
    let at = callers.app.now();
    let party = admit(callers, client, &head.headers).await?;
    Ok(Received { party, body: body?, at })
}

/// The party whose key is in the `Authorization` header, if it may call.
pub async fn admit(
    callers: &Callers,
    client: Client,
    headers: &HeaderMap,
) -> Result<Arc<Party>, Denial> {
    let key =
        authorization(headers, "bearer").ok_or(Denial::Key("send Authorization: Bearer KEY"))?;
    callers.by_key(KeyKind::Api, key, client).await
}
