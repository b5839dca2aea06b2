//! The page on which a newcomer does the job by hand.

mod reader;
mod window;

use std::sync::Arc;

use anyhow::Result;
use axum::extract::{Request, State};
use axum::http::header::{CONTENT_TYPE, HOST, ORIGIN};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::{Next, from_fn};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use cardpass_demo::{Answer, Holder, Issuer, Party};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::Mutex;

/// Has the browser drop the app, with its data and its cookie.
const WIPE_PHONE: [(&str, &str); 2] = [
    ("clear-site-data", "\"storage\""),
    ("set-cookie", "__Host-app-activated=; Max-Age=0; Path=/; Secure"),
];

struct Desk {
    issuer: Issuer,
    bank: Party,
    /// The mail of the terminal run is not shown.
    earlier_mails: usize,
    reader: Mutex<reader::Reader>,
}

/// A sentence for the panel that asked.
struct Failure(anyhow::Error);

pub fn routes(issuer: Issuer, bank: Party) -> Result<Router> {
    let asset = |kind, content| get(async move || ([(CONTENT_TYPE, kind)], content));
    let desk = Desk {
        earlier_mails: issuer.inbox.mails().len(),
        reader: Mutex::new(reader::Reader::new(&issuer)?),
        issuer,
        bank,
    };
    Ok(Router::new()
        .route("/", get(Html(include_str!("../../assets/desk.html"))))
        .route("/desk/desk.css", asset("text/css", include_str!("../../assets/desk.css")))
        .route("/desk/desk.js", asset("text/javascript", include_str!("../../assets/desk.js")))
        .route("/desk/state", get(state))
        .route("/desk/card", post(reader::insert))
        .route("/desk/revoke", post(reader::revoke))
        .route("/desk/wipe-phone", get(WIPE_PHONE))
        .route("/desk/bank", post(log_in_at_the_bank))
        .route("/desk/pay", post(pay))
        .route("/desk/outcome", post(outcome))
        .fallback(window::relay)
        .layer(from_fn(own_page_only))
        .with_state(Arc::new(desk)))
}

async fn state(State(desk): State<Arc<Desk>>) -> Json<Value> {
    let mails = desk.issuer.inbox.mails();
    Json(json!({
        "card": desk.reader.lock().await.inserted,
        "mails": Vec::from_iter(mails.iter().skip(desk.earlier_mails).rev()),
        "issuer": desk.issuer.node.app.settings().issuer.url,
    }))
}

#[derive(Deserialize)]
struct Login {
    person: String,
    code: String,
}

async fn log_in_at_the_bank(
    State(desk): State<Arc<Desk>>,
    Json(Login { person, code }): Json<Login>,
) -> Result<Json<Answer>, Failure> {
    Ok(Json(desk.bank.verify(&person, &code).await?))
}

#[derive(Deserialize)]
struct Payment {
    text: String,
}

async fn pay(
    State(desk): State<Arc<Desk>>,
    Json(payment): Json<Payment>,
) -> Result<Json<Answer>, Failure> {
    Ok(Json(desk.bank.ask(Holder::SPECIMEN.id, &payment.text).await?))
}

async fn outcome(
    State(desk): State<Arc<Desk>>,
    Json(asked): Json<Answer>,
) -> Result<Json<Answer>, Failure> {
    Ok(Json(desk.bank.outcome(&asked, 25).await?))
}

/// Keeps other sites in the same browser from using the desk.
async fn own_page_only(headers: HeaderMap, request: Request, next: Next) -> Response {
    let host = headers.get(HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    let is_local = matches!(host.split(':').next(), Some("127.0.0.1" | "localhost"));
    if is_local && headers.get(ORIGIN).is_none_or(|origin| *origin == format!("http://{host}")) {
        return next.run(request).await;
    }
    (StatusCode::FORBIDDEN, "The demo answers only its own page on 127.0.0.1.").into_response()
}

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
