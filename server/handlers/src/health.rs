//! `/healthz` says that the process answers, and `/readyz` that it should get traffic.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Router};
use cardpass_admin::maintenance::check::why_not_ready;
use cardpass_domain::AppState;
use serde_json::json;

use crate::http::json;
use crate::trace::NotAFailure;

/// The routes `/healthz` and `/readyz`.
pub fn routes(app: AppState) -> Router {
    Router::new()
        .route("/healthz", get(async || json(StatusCode::OK, &json!({"alive": true}))))
        .route("/readyz", get(ready))
        .with_state(app)
}

async fn ready(State(app): State<AppState>) -> Response {
    match why_not_ready(&app).await {
        None => json(StatusCode::OK, &json!({"ready": true})),
        Some(reason) => {
            let body = json!({"ready": false, "reason": reason});
            (Extension(NotAFailure), json(StatusCode::SERVICE_UNAVAILABLE, &body)).into_response()
        }
    }
}
