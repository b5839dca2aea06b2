//! The answers of the management API, and its failures.

use std::fmt::Display;

use axum::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use cardpass_admin::operations::AdminError;
use cardpass_admin::provisioning::run::{Problems, Stop};
use cardpass_domain::people::unit::UnitError;
use cardpass_domain::people::update::UpdateError;
use cardpass_domain::relying_parties::PartyError;
use cardpass_domain::requests::decision::DecisionError;
use cardpass_store::InternalError;
use serde::Serialize;
use utoipa::ToSchema;

use super::described;
use crate::buffers::BodyError;
use crate::http::json;
use crate::trace::TraceId;

pub type Result<T> = std::result::Result<T, Failure>;
pub type Answer = Result<Response>;

/// Why a request was not carried out.
#[derive(Serialize, ToSchema)]
pub struct Failure {
    #[serde(skip)]
    status: StatusCode,
    /// For the program to act on. Later releases may add reasons.
    reason: &'static str,
    /// For its developers.
    message: String,
    /// Finds the request in the issuer's log.
    trace_id: Option<String>,
    /// What is wrong in an imported file.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<described::Problems>)]
    problems: Option<Problems>,
}

/// Status 200, with this body.
pub fn ok(body: &impl Serialize) -> Answer {
    Ok(json(StatusCode::OK, body))
}

/// Status 201, with this body.
pub fn created(body: &impl Serialize) -> Answer {
    Ok(json(StatusCode::CREATED, body))
}

/// Status 204.
pub fn done() -> Answer {
    Ok(StatusCode::NO_CONTENT.into_response())
}

impl Failure {
    pub fn new(status: StatusCode, reason: &'static str, message: impl Display) -> Self {
        let trace_id = TraceId::current().map(|id| id.to_string());
        Self { status, reason, message: message.to_string(), trace_id, problems: None }
    }

    /// The request does not have the form that the OpenAPI document gives.
    pub fn malformed(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "bad_request", message)
    }

    /// A field has the right type, and a value that a rule refuses.
    pub fn invalid(field: &str, cause: impl Display) -> Self {
        let message = format!("{field} cannot be used: {cause}");
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, "invalid", message)
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let mut response = json(self.status, &self);
        let headers = response.headers_mut();
        match self.status {
            StatusCode::UNAUTHORIZED => {
                headers.insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
            }
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
                headers.insert(RETRY_AFTER, 1.into());
            }
            _ => {}
        }
        response
    }
}

impl From<AdminError> for Failure {
    fn from(error: AdminError) -> Self {
        let (status, reason) = match error {
            AdminError::Internal(error) => return error.into(),
            AdminError::Import(Stop::Problems(problems)) => {
                let failure = Self::invalid("the file", "it has problems, so nothing was imported");
                return Self { problems: Some(problems), ..failure };
            }
            AdminError::Forbidden
            | AdminError::OwnRecord
            | AdminError::HigherRank
            | AdminError::OwnEmail => (StatusCode::FORBIDDEN, "forbidden"),
            AdminError::NotFound(_)
            | AdminError::UnknownSource(_)
            | AdminError::Update(UpdateError::NoSuchAffiliation)
            | AdminError::Party(PartyError::Unknown) => (StatusCode::NOT_FOUND, "not_found"),
            AdminError::ChangedMeanwhile | AdminError::Decision(DecisionError::Changed) => {
                (StatusCode::CONFLICT, "changed")
            }
            AdminError::Update(UpdateError::Exists(_) | UpdateError::Elsewhere(_))
            | AdminError::Party(PartyError::Exists(_))
            | AdminError::Unit(UnitError::Exists) => (StatusCode::CONFLICT, "exists"),
            AdminError::Import(Stop::TooManyClosed { .. }) => {
                (StatusCode::CONFLICT, "too_many_closed")
            }
            AdminError::Conflict(_)
            | AdminError::Import(_)
            | AdminError::Unit(UnitError::InUse)
            | AdminError::Decision(
                DecisionError::Decided
                | DecisionError::Restricted(_)
                | DecisionError::Incomplete(_),
            ) => (StatusCode::CONFLICT, "conflict"),
            _ => (StatusCode::UNPROCESSABLE_ENTITY, "invalid"),
        };
        Self::new(status, reason, error)
    }
}

impl From<InternalError> for Failure {
    fn from(error: InternalError) -> Self {
        tracing::error!("a call of the management API failed: {error}");
        let message = "the issuer is busy, or its database is down; try again shortly";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", message)
    }
}

impl From<BodyError> for Failure {
    fn from(cause: BodyError) -> Self {
        let reason = if cause.status().is_server_error() { "unavailable" } else { "bad_request" };
        Self::new(cause.status(), reason, cause)
    }
}
