//! One request of a source that has shown its key.

use axum::body::Bytes;
use cardpass_admin::provisioning::scim::sources::ScimSource;
use cardpass_domain::AppState;
use cardpass_domain::audit::{Actor, Change};

use super::answer::{Refusal, Result};
use super::object::Object;
use crate::http::Peer;

/// The path under which SCIM is served.
pub const BASE: &str = "/scim/v2";

/// An authenticated request.
pub struct Call {
    /// The node's settings, store and clock.
    pub app: AppState,
    /// The source whose key came with it.
    pub source: ScimSource,
    /// The client's address.
    pub peer: Peer,
    /// The whole body.
    pub body: Bytes,
}

impl Call {
    /// Begins a change whose actor is the source.
    pub async fn begin(&self) -> Result<Change> {
        let actor = Actor::Source(self.source.name.clone(), self.peer.0);
        Ok(Change::begin(&self.app, actor).await?)
    }

    /// The URL under which SCIM is served.
    pub fn base(&self) -> String {
        format!("{}{BASE}", self.app.settings().issuer.url)
    }

    /// The body, which must be a JSON object.
    pub fn object(&self) -> Result<Object> {
        let body = self.body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.body);
        serde_json::from_slice(body).map_err(|error| {
            Refusal::bad("invalidSyntax", format!("the body must be a JSON object: {error}"))
        })
    }
}
