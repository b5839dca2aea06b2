//! Every answer that accepts nothing.

use axum::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use cardpass_domain::approvals::AskRefusal;
use cardpass_domain::verification::{Reason, Unavailable};
use cardpass_store::InternalError;
use serde::Serialize;
use utoipa::ToSchema;

use super::body::BadBody;
use crate::http::{BodyError, json};
use crate::party_auth::Denial;

/// Nothing is accepted.
#[derive(Serialize, ToSchema)]
pub struct Refused {
    #[serde(skip)]
    status: StatusCode,
    /// Always false.
    accepted: bool,
    /// For the party to act on. Later releases may add reasons.
    reason: &'static str,
    /// Seconds to wait, which the `Retry-After` header repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    retry_after: Option<u64>,
    /// For the party's developers.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    message: Option<String>,
}

impl Refused {
    pub fn new(status: StatusCode, reason: &'static str) -> Self {
        Self { status, accepted: false, reason, retry_after: None, message: None }
    }

    pub fn because(self, message: impl ToString) -> Self {
        Self { message: Some(message.to_string()), ..self }
    }

    fn retry_after(self, seconds: u64) -> Self {
        Self { retry_after: Some(seconds), ..self }
    }
}

impl IntoResponse for Refused {
    fn into_response(self) -> Response {
        let mut response = json(self.status, &self);
        if let Some(seconds) = self.retry_after {
            response.headers_mut().insert(RETRY_AFTER, seconds.into());
        }
        if self.status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}

impl From<Reason> for Refused {
    fn from(reason: Reason) -> Self {
        let refused = Self::new(StatusCode::FORBIDDEN, reason.name());
        match reason {
            Reason::Throttled { retry_after } => refused.retry_after(retry_after),
            _ => refused,
        }
    }
}

impl From<AskRefusal> for Refused {
    fn from(reason: AskRefusal) -> Self {
        let refused = Self::new(StatusCode::FORBIDDEN, reason.name());
        match reason {
            AskRefusal::Held(wait) | AskRefusal::Throttled(wait) => {
                refused.retry_after((wait.as_millis() as u64).div_ceil(1000))
            }
            _ => refused,
        }
    }
}

impl From<BadBody> for Refused {
    fn from(cause: BadBody) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "bad_request").because(cause)
    }
}

impl From<Denial> for Refused {
    fn from(denial: Denial) -> Self {
        let refused = |reason| Self::new(denial.status(), reason).because(&denial);
        match denial {
            Denial::Key(_) | Denial::Address(_) => refused("bad_key"),
            Denial::Rate(_) => refused("rate_limited").retry_after(1),
            Denial::Store => refused("unavailable").retry_after(1),
        }
    }
}

impl From<InternalError> for Refused {
    fn from(fault: InternalError) -> Self {
        Denial::from(fault).into()
    }
}

impl From<Unavailable> for Refused {
    fn from(cause: Unavailable) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable").because(cause).retry_after(1)
    }
}

impl From<BodyError> for Refused {
    fn from(cause: BodyError) -> Self {
        match cause {
            BodyError::Crowded => Self::new(cause.status(), "unavailable").retry_after(1),
            _ => Self::new(cause.status(), "bad_request"),
        }
        .because(cause)
    }
}
