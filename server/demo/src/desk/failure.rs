//! How an error reaches the page.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

/// An error, whose sentence is shown in the panel that made the request.
pub struct Failure(anyhow::Error);

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (StatusCode::UNPROCESSABLE_ENTITY, self.0.to_string()).into_response()
    }
}
