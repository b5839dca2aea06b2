//! The page's addresses, and the handlers of its panels.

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

use super::failure::Failure;
use super::reader::{Choice, Reader};
use super::state::Desk;
use super::window;

/// Has the browser drop the app, with its data and its cookie.
const WIPE_PHONE: [(&str, &str); 2] = [
    ("clear-site-data", "\"storage\""),
    ("set-cookie", "__Host-app-activated=; Max-Age=0; Path=/; Secure"),
];

/// The page, its panels, and the portal behind every other address.
pub fn routes(issuer: Issuer, bank: Party) -> Result<Router> {
    let asset = |kind, content| get(async move || ([(CONTENT_TYPE, kind)], content));
    let desk = Desk {
        earlier_mails: issuer.inbox.count(),
        reader: Mutex::new(Reader::new(&issuer)?),
        issuer,
        bank,
    };
    Ok(Router::new()
        .route("/", get(Html(include_str!("../../assets/desk.html"))))
        .route("/desk/desk.css", asset("text/css", include_str!("../../assets/desk.css")))
        .route("/desk/desk.js", asset("text/javascript", include_str!("../../assets/desk.js")))
        .route("/desk/state", get(state))
        .route("/desk/card", post(insert_card))
        .route("/desk/revoke", post(revoke_cards))
        .route("/desk/wipe-phone", get(WIPE_PHONE))
        .route("/desk/bank", post(log_in_at_the_bank))
        .route("/desk/pay", post(pay))
        .route("/desk/outcome", post(outcome))
        .fallback(window::relay)
        .layer(from_fn(own_page_only))
        .with_state(Arc::new(desk)))
}

async fn state(State(desk): State<Arc<Desk>>) -> Json<Value> {
    let all_mails = desk.issuer.inbox.mails();
    let mails: Vec<_> = all_mails.iter().skip(desk.earlier_mails).rev().collect();
    Json(json!({
        "card": desk.reader.lock().await.inserted,
        "mails": mails,
        "issuer": desk.issuer.node.app.settings().issuer.url,
    }))
}

#[derive(Deserialize)]
struct Insertion {
    card: Choice,
}

async fn insert_card(
    State(desk): State<Arc<Desk>>,
    Json(insertion): Json<Insertion>,
) -> Result<(), Failure> {
    let mut reader = desk.reader.lock().await;
    Ok(reader.insert(&desk.issuer, insertion.card).await?)
}

async fn revoke_cards(State(desk): State<Arc<Desk>>) -> Result<(), Failure> {
    let mut reader = desk.reader.lock().await;
    Ok(reader.revoke(&desk.issuer).await?)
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
