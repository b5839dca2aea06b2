//! Asking for an approval, waiting for it, and taking it back.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::rejection::PathRejection;
use axum::extract::{Path, RawQuery, Request, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use cardpass_domain::approvals::{self, Approval, Settled};
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::credentials;
use cardpass_domain::ids::ApprovalId;
use cardpass_domain::relying_parties::signing::{self, Purpose};
use cardpass_system::clock::Time;
use serde::Serialize;
use utoipa::ToSchema;

use super::accepted::{Accepted, released};
use super::body::{self, AskApproval, BadBody, MAX_WAIT};
use super::caller::{Received, admit, receive};
use super::refused::{Answer, Failures, Refused};
use crate::http::json;
use crate::party_auth::{Callers, Client};

/// Below the 30 seconds after which many clients and proxies give up.
const DEFAULT_WAIT: u64 = 25;

type Id = Result<Path<String>, PathRejection>;

/// The person has not answered yet.
#[derive(Serialize, ToSchema)]
pub struct Pending {
    /// Always false.
    accepted: bool,
    /// Always `pending`.
    reason: &'static str,
    /// The approval's id.
    approval: String,
    /// Three digits, to show to the person.
    number: String,
    /// Seconds until it runs out.
    expires_in: u64,
}

fn pending(approval: Approval, now: Time) -> Response {
    let body = Pending {
        accepted: false,
        reason: "pending",
        approval: approval.id.to_string(),
        number: approval.number,
        expires_in: approval.expires_at.since(now).as_secs(),
    };
    json(StatusCode::ACCEPTED, &body)
}

fn unknown() -> Refused {
    Refused::new(StatusCode::NOT_FOUND, "not_found").because("this party has no such approval")
}

fn id_in(path: Id) -> Result<ApprovalId, Refused> {
    path.ok().and_then(|Path(id)| id.parse().ok()).ok_or_else(unknown)
}

/// Ask a person to approve a text
///
/// Show the person the number in the answer, then wait for the outcome.
#[utoipa::path(
    post,
    path = "/api/v1/approvals",
    operation_id = "ask_approval",
    tag = "approvals",
    request_body = AskApproval,
    security(("key" = [])),
    responses(
        (status = 202, description = "It waits on the person's phones.", body = Pending, links(
            ("wait" = (operation_id = "wait_for_approval", parameters(("id" = "$response.body#/approval")))),
            ("cancel" = (operation_id = "cancel_approval", parameters(("id" = "$response.body#/approval")))),
        )),
        (status = 403, description = "`no_credential`, `held`, `throttled` or `level_too_low`", body = Refused),
        Failures,
    )
)]
pub async fn ask(State(callers): State<Arc<Callers>>, client: Client, request: Request) -> Answer {
    let app = &callers.app;
    let Received { party, body, .. } = receive(&callers, client, request).await?;
    let ask = body::read_ask(&body, &app.settings().issuer.country)?;
    let mut change = Change::begin(app, Actor::Party(party.id, client.address)).await?;
    let asked = approvals::ask(&mut change, &party, ask).await?;
    change.commit().await?;
    let asked = asked?;
    callers.pusher.wake(app, &asked);
    let asked_at = asked.approval.asked_at;
    Ok(pending(asked.approval, asked_at))
}

/// Wait for the outcome of an approval
///
/// Any node answers. The outcome can be fetched again until a day after the approval's expiry.
#[utoipa::path(
    get,
    path = "/api/v1/approvals/{id}",
    operation_id = "wait_for_approval",
    tag = "approvals",
    params(
        ("id" = String, Path, description = "The approval's id", pattern = "^[0-9a-fA-F]{16}$"),
        ("wait" = Option<u32>, Query, description = "The most seconds to wait; by default 25", maximum = 60, nullable = false),
    ),
    security(("key" = [])),
    responses(
        (status = 200, description = "The person approved.", body = Accepted),
        (status = 202, description = "It still waits. Ask again.", body = Pending),
        (status = 403, description = "`declined`, `not_me`, `wrong_number`, `expired`, `cancelled`, or `no_credential` if the phone that approved no longer works", body = Refused),
        (status = 404, description = "`not_found`", body = Refused),
        Failures,
    )
)]
pub async fn wait(
    State(callers): State<Arc<Callers>>,
    client: Client,
    id: Id,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
) -> Answer {
    let app = &callers.app;
    let party = admit(&callers, client, &headers).await?;
    let seconds = seconds_to_wait(query.as_deref().unwrap_or_default())?;
    let id = id_in(id)?;
    let find = async || {
        let found = approvals::find(&mut app.read(), id).await?;
        found.filter(|approval| approval.party == party.id).ok_or_else(unknown)
    };
    let mut approval = find().await?;
    if approval.state == approvals::State::Pending && seconds > 0 {
        callers.approvals.wait(Settled(id), Duration::from_secs(seconds)).await;
        approval = find().await?;
    }
    let refuse = |reason| Err(Refused::new(StatusCode::FORBIDDEN, reason));
    let given = match (&approval.given, approval.state) {
        (Some(given), _) => given,
        (None, approvals::State::Pending) => return Ok(pending(approval, app.now())),
        (None, state) => return refuse(state.name()),
    };
    let conn = &mut app.read();
    if credentials::find_working(conn, given.credential, approval.person).await?.is_none() {
        return refuse("no_credential");
    }
    let attributes = released(conn, &party, approval.person).await?;
    let accepted = Accepted {
        accepted: true,
        person: approval.named.clone(),
        level: given.level,
        credential: given.credential,
        event: given.event,
        attributes,
        receipt: Some(approvals::receipt(app, &approval, given).await?),
    };
    Ok(json(StatusCode::OK, &accepted))
}

fn seconds_to_wait(query: &str) -> Result<u64, BadBody> {
    if query.is_empty() {
        return Ok(DEFAULT_WAIT);
    }
    match query.strip_prefix("wait=").map(str::parse) {
        Some(Ok(seconds)) if seconds <= MAX_WAIT => Ok(seconds),
        _ => Err(BadBody::Wait),
    }
}

/// Take an approval back
#[utoipa::path(
    delete,
    path = "/api/v1/approvals/{id}",
    operation_id = "cancel_approval",
    tag = "approvals",
    params(("id" = String, Path, description = "The approval's id", pattern = "^[0-9a-fA-F]{16}$")),
    security(("key" = [])),
    responses(
        (status = 204, description = "It can no longer be approved."),
        (status = 404, description = "`not_found`", body = Refused),
        (status = 409, description = "`approved`: the person has approved already.", body = Refused),
        Failures,
    )
)]
pub async fn cancel(
    State(callers): State<Arc<Callers>>,
    client: Client,
    id: Id,
    headers: HeaderMap,
) -> Answer {
    let party = admit(&callers, client, &headers).await?;
    let id = id_in(id)?;
    let mut change = Change::begin(&callers.app, Actor::Party(party.id, client.address)).await?;
    let approval = approvals::cancel(&mut change, id, party.id).await?.ok_or_else(unknown)?;
    change.commit().await?;
    match approval.given {
        Some(_) => Err(Refused::new(StatusCode::CONFLICT, "approved")),
        None => Ok(StatusCode::NO_CONTENT.into_response()),
    }
}

/// Fetch the keys that sign receipts
#[utoipa::path(
    get,
    path = "/api/v1/receipt-keys",
    tag = "approvals",
    responses(
        (status = 200, description = "A JSON Web Key Set, with the keys of earlier receipts too", body = Object),
        (status = 503, description = "`unavailable`", body = Refused),
    )
)]
pub async fn receipt_keys(State(callers): State<Arc<Callers>>) -> Answer {
    Ok(json(StatusCode::OK, &signing::key_set(&callers.app, Purpose::Receipts).await?))
}
