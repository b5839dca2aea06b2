//! SCIM's answers, and its errors (RFC 7644, section 3.12).

use axum::http::header::{ALLOW, CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::Response;
use cardpass_admin::provisioning::scim::ScimError;
use cardpass_domain::people::update::UpdateError;
use cardpass_store::InternalError;
use serde_json::{Value, json};

use crate::http;

/// What a SCIM handler returns.
pub type Result<T> = std::result::Result<T, Refusal>;

/// An error response.
#[derive(Debug)]
pub struct Refusal {
    status: StatusCode,
    /// RFC 7644's keyword for the error, if it has one.
    pub scim_type: Option<&'static str>,
    /// The explanation, for the source's operator.
    pub detail: String,
    allowed: &'static str,
}

/// A response with SCIM's media type.
pub fn answer(status: StatusCode, body: &Value) -> Response {
    let mut response = http::json(status, body);
    set(&mut response, CONTENT_TYPE, "application/scim+json");
    response
}

/// Some of `total` resources, from the one at `start`, which counts from 1.
pub fn list(resources: Vec<Value>, start: u32, total: u32) -> Response {
    let body = json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"],
        "totalResults": total,
        "startIndex": start,
        "itemsPerPage": resources.len(),
        "Resources": resources,
    });
    answer(StatusCode::OK, &body)
}

fn set(response: &mut Response, name: HeaderName, value: &'static str) {
    response.headers_mut().insert(name, HeaderValue::from_static(value));
}

impl Refusal {
    /// An error without a keyword.
    pub fn new(status: StatusCode, detail: impl ToString) -> Self {
        Self { status, scim_type: None, detail: detail.to_string(), allowed: "" }
    }

    /// Status 400, with a keyword.
    pub fn bad(scim_type: &'static str, detail: impl ToString) -> Self {
        Self { scim_type: Some(scim_type), ..Self::new(StatusCode::BAD_REQUEST, detail) }
    }

    /// Status 404, which names `what` is missing.
    pub fn not_found(what: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("there is no such {what}"))
    }

    /// Status 405, with the methods that are allowed.
    pub fn method(allowed: &'static str) -> Self {
        Self { allowed, ..Self::new(StatusCode::METHOD_NOT_ALLOWED, format!("use {allowed}")) }
    }

    /// The error as a response.
    pub fn answer(self) -> Response {
        let mut body = json!({
            "schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"],
            "status": self.status.as_str(),
            "detail": self.detail,
        });
        if let Some(scim_type) = self.scim_type {
            body["scimType"] = scim_type.into();
        }
        let mut response = answer(self.status, &body);
        match self.status {
            StatusCode::UNAUTHORIZED => set(&mut response, WWW_AUTHENTICATE, "Bearer"),
            StatusCode::METHOD_NOT_ALLOWED => set(&mut response, ALLOW, self.allowed),
            StatusCode::SERVICE_UNAVAILABLE => set(&mut response, RETRY_AFTER, "1"),
            _ => {}
        }
        response
    }
}

impl From<InternalError> for Refusal {
    fn from(error: InternalError) -> Self {
        tracing::error!("a SCIM request failed: {error}");
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "the register cannot be reached; try again")
    }
}

impl From<ScimError> for Refusal {
    fn from(error: ScimError) -> Self {
        match error {
            ScimError::Internal(error) | ScimError::People(UpdateError::Internal(error)) => {
                error.into()
            }
            ScimError::Exists(_) | ScimError::People(UpdateError::Clash(_)) => {
                Self { status: StatusCode::CONFLICT, ..Self::bad("uniqueness", error) }
            }
            ScimError::Deleted => Self::new(StatusCode::CONFLICT, error),
            ScimError::People(UpdateError::Elsewhere(_)) => Self::new(StatusCode::FORBIDDEN, error),
            ScimError::OtherPerson(_) => Self::bad("mutability", error),
            ScimError::Value { .. } | ScimError::People(_) => Self::bad("invalidValue", error),
        }
    }
}
