//! `/api/v1`. Only an accepted code or approval gets 200, so a careless client fails safe.

mod approvals;
mod body;
mod openapi;
mod refused;

use std::sync::Arc;

use axum::Router;
use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use axum::routing::{get, post};
use cardpass_domain::ids::PersonId;
use cardpass_domain::relying_parties::keys::KeyKind;
use cardpass_domain::relying_parties::{Party, attributes};
use cardpass_domain::sso::consent;
use cardpass_domain::verification::{Request, Verdict};
use cardpass_domain::{AppState, Connection, credentials};
use cardpass_protocol::{CredentialId, Level};
use cardpass_store::InternalError;
use cardpass_system::clock::Time;
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::http::{authorization, json, read_body};
use crate::party_auth::{Callers, Client, Denial};
use body::{Question, Verify};
use refused::Refused;

type Answer = Result<Response, Refused>;

/// The code was right or the person approved.
#[derive(Serialize, ToSchema)]
struct Accepted {
    /// Always true.
    accepted: bool,
    /// As it was sent.
    person: String,
    /// The credential's level of assurance.
    #[schema(value_type = openapi::Level)]
    level: Level,
    /// The id of the phone's credential.
    #[schema(value_type = String)]
    credential: CredentialId,
    /// The id of the event in the issuer's audit log.
    event: i64,
    /// What the issuer releases to this party, if anything, under OpenID Connect's names.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>, nullable = false)]
    attributes: Option<Map<String, Value>>,
    /// Of an approval: a JSON Web Token that one of the receipt keys has signed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    receipt: Option<String>,
}

pub fn routes(callers: Arc<Callers>) -> Router {
    let wrong_method = async || {
        Refused::new(StatusCode::METHOD_NOT_ALLOWED, "bad_request")
            .because("use a method that the Allow header names")
    };
    let unknown = async || {
        Refused::new(StatusCode::NOT_FOUND, "not_found").because("the API has no such path")
    };
    let api = Router::new()
        .route("/verify", post(verify))
        .route("/approvals", post(approvals::ask))
        .route("/approvals/{id}", get(approvals::wait).delete(approvals::cancel))
        .route("/receipt-keys", get(approvals::receipt_keys))
        .route("/openapi.json", get(openapi::document))
        .method_not_allowed_fallback(wrong_method);
    Router::new().nest("/api/v1", api.fallback(unknown)).with_state(callers)
}

/// Check a person's code
///
/// A code is accepted once, during its own 30-second step.
#[utoipa::path(
    post,
    path = "/api/v1/verify",
    tag = "codes",
    request_body = Verify,
    security(("key" = [])),
    responses(
        (status = 200, description = "The code is accepted, and spent at every party.", body = Accepted),
        (status = 403, description = "`malformed`, `no_credential`, `blocked`, `throttled`, `level_too_low`, `replayed`, `expired` or `wrong_code`", body = Refused),
        openapi::Failures,
    )
)]
async fn verify(
    State(callers): State<Arc<Callers>>,
    whence: Client,
    request: axum::extract::Request,
) -> Answer {
    let (head, body) = request.into_parts();
    let (party, body, at) = receive(&callers, (&head.headers, whence), body).await?;
    let Question { person, code, min_level, request_id } =
        Question::read(&body, &callers.app.settings().issuer.country)?;
    let typed = person.typed().to_owned();
    let request = Request {
        party: party.clone(),
        address: whence.address,
        at,
        person,
        code,
        min_level,
        request_id,
    };
    match callers.verifier.verify(request).await? {
        Verdict::Accepted { credential, level, event } => {
            let attributes = released_of_holder(&callers.app, &party, credential).await?;
            let accepted = Accepted {
                accepted: true,
                person: typed,
                level,
                credential,
                event,
                attributes,
                receipt: None,
            };
            Ok(json(StatusCode::OK, &accepted))
        }
        Verdict::Refused(reason) => Err(reason.into()),
    }
}

async fn admit(
    callers: &Callers,
    (headers, whence): (&HeaderMap, Client),
) -> Result<Arc<Party>, Denial> {
    let key =
        authorization(headers, "bearer").ok_or(Denial::Key("send Authorization: Bearer KEY"))?;
    callers.by_key(KeyKind::Api, key, whence).await
}

/// The party, the body and the time of its arrival.
async fn receive(
    callers: &Callers,
    caller: (&HeaderMap, Client),
    body: Body,
) -> Result<(Arc<Party>, Bytes, Time), Refused> {
    // Read first, since a connection whose body is left unread cannot be used again.
    let body = read_body(body, &callers.app).await;
    // Stamped after the body, so that nobody can hold a request open to stretch a step.
    let at = callers.app.now();
    let party = admit(callers, caller).await?;
    Ok((party, body?, at))
}

/// What a party may learn of a credential's holder, if anything.
async fn released_of_holder(
    app: &AppState,
    party: &Party,
    id: CredentialId,
) -> Result<Option<Map<String, Value>>, InternalError> {
    if party.rules.attributes.is_empty() {
        return Ok(None);
    }
    let conn = &mut app.read();
    let phone = credentials::find(conn, id)
        .await?
        .ok_or(InternalError::Damaged("reference to a credential"))?;
    released(conn, party, phone.person).await
}

/// What a party may learn of a person, if anything.
async fn released(
    conn: &mut Connection,
    party: &Party,
    person: PersonId,
) -> Result<Option<Map<String, Value>>, InternalError> {
    let allowed = consent::allowed(conn, person, party).await?;
    if allowed.is_empty() {
        return Ok(None);
    }
    attributes::release(conn, party, person, &allowed).await.map(Some)
}
