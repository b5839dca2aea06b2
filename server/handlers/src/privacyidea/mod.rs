//! privacyIDEA's `/validate/check` and `/validate/radiuscheck`, for the plug-ins that speak them.
//!
//! Those break on a `null`, and take any `transaction_id` for a challenge.

mod parameters;

use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use cardpass_domain::login::direct::{self, DirectLogin, Outcome};
use cardpass_domain::login::origin::Origin;
use cardpass_domain::relying_parties::Party;
use cardpass_domain::relying_parties::keys::KeyKind;
use cardpass_domain::{AppState, people};
use cardpass_pki::NationalId;
use cardpass_store::InternalError;
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use crate::http::{json, read_body};
use crate::party_auth::{Callers, Client, Denial};

/// privacyIDEA's codes for a bad parameter, a caller without the right, and a fault.
const BAD_PARAMETER: i32 = 905;
const NOT_ALLOWED: i32 = 4033;
const FAULT: i32 = 903;

struct Failure(StatusCode, i32, String);

pub fn routes(callers: Arc<Callers>) -> Router {
    let mut routes = Router::new();
    // An operator's URL may end with a slash, to which the plug-in adds its own.
    for base in ["", "/", "/privacyidea/{key}", "/privacyidea/{key}/"] {
        routes = routes
            .route(&format!("{base}/validate/check"), get(check).post(check))
            .route(&format!("{base}/validate/radiuscheck"), get(radius_check).post(radius_check));
    }
    routes.with_state(callers)
}

async fn check(
    State(callers): State<Arc<Callers>>,
    whence: Client,
    request: Request,
) -> Result<Response, Failure> {
    let outcome = judge(&callers, whence, request).await?;
    let message = outcome.words(&callers.app);
    let (word, detail) = match outcome {
        Outcome::Accepted(credential) => (
            "ACCEPT",
            json!({"message": message, "serial": credential, "type": "totp", "otplen": 6}),
        ),
        Outcome::Refused(_) => ("REJECT", json!({"message": message})),
        Outcome::Challenge(token) => {
            let one = json!({"message": message, "transaction_id": token.expose(), "serial": "cardpass",
                             "type": "totp", "client_mode": "interactive"});
            let mut detail = one.clone();
            (detail["messages"], detail["transaction_ids"]) =
                (json!([message]), json!([token.expose()]));
            detail["multi_challenge"] = json!([one]);
            ("CHALLENGE", detail)
        }
    };
    Ok(answer(
        StatusCode::OK,
        json!({"status": true, "value": word == "ACCEPT", "authentication": word}),
        detail,
    ))
}

async fn radius_check(
    State(callers): State<Arc<Callers>>,
    whence: Client,
    request: Request,
) -> Result<StatusCode, Failure> {
    let is_accepted = matches!(judge(&callers, whence, request).await?, Outcome::Accepted(_));
    Ok(if is_accepted { StatusCode::NO_CONTENT } else { StatusCode::BAD_REQUEST })
}

async fn judge(callers: &Callers, whence: Client, request: Request) -> Result<Outcome, Failure> {
    let ((head, body), app) = (request.into_parts(), &callers.app);
    let body = read_body(body, app).await;
    let at = app.now();
    let party = admit(callers, (head.uri.path(), &head.headers), whence).await?;
    let factors =
        party.rules.privacyidea.ok_or(Denial::Key("this door is not open to this party"))?;
    let bad =
        |cause: &str| Failure(StatusCode::BAD_REQUEST, BAD_PARAMETER, format!("ERR905: {cause}"));
    let body = body.map_err(|it| Failure(it.status(), BAD_PARAMETER, it.to_string()))?;
    let given = parameters::read(head.uri.query(), &head.headers, body)
        .await
        .ok_or_else(|| bad("The body cannot be read"))?;
    let get = |name| given.get(name).map(String::as_str);
    let user =
        get("user").filter(|it| !it.is_empty()).ok_or_else(|| bad("Missing parameter: 'user'"))?;
    let secret = get("pass").ok_or_else(|| bad("Missing parameter: 'pass'"))?;
    let challenge = ["transaction_id", "state"]
        .into_iter()
        .find_map(|name| get(name).filter(|it| !it.is_empty()));
    let name = &name_in(app, &party, user).await?;
    let relayed = DirectLogin {
        party,
        factors,
        address: whence.address,
        client: get("client").and_then(Origin::of_client),
        at,
        name,
        secret,
        challenge,
        request_id: None,
    };
    Ok(direct::check(app, &callers.verifier, relayed).await?)
}

/// The key stands in the path or in a header, or the party needs none.
async fn admit(
    callers: &Callers,
    (path, headers): (&str, &HeaderMap),
    whence: Client,
) -> Result<Arc<Party>, Denial> {
    if let Some(key) = path.strip_prefix("/privacyidea/").and_then(|rest| rest.split('/').next()) {
        return callers.by_key(KeyKind::Privacyidea, key, whence).await;
    }
    match headers.get(AUTHORIZATION).and_then(|it| it.to_str().ok()?.split_whitespace().next_back())
    {
        Some(key) => callers.by_key(KeyKind::Api, key, whence).await,
        None => callers.by_origin(whence).await,
    }
}

/// Some plug-ins encode the name twice, and some add `@realm`. Of an e-mail address the rest
/// could be anybody's user name, so it is cut only at the party's own realm, or to a national id.
async fn name_in(app: &AppState, party: &Party, user: &str) -> Result<String, InternalError> {
    let conn = &mut app.read();
    let is_plain = !user.contains('%') || people::named(conn, user).await?.is_some();
    // What does not decode was not encoded twice.
    let name = percent_decode_str(user).decode_utf8().ok().filter(|_| !is_plain);
    let name = name.unwrap_or(user.into());
    let Some((bare, realm)) = name.rsplit_once('@') else { return Ok(name.into_owned()) };
    let id = NationalId::parse(bare, &app.settings().issuer.country).ok();
    let is_cut = party.rules.realm.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(realm))
        || people::ids_of(conn, &[id.as_ref()]).await?[0].is_some();
    Ok(if is_cut { bare } else { &name }.to_owned())
}

fn answer(status: StatusCode, result: Value, detail: Value) -> Response {
    let version = concat!("Cardpass ", env!("CARGO_PKG_VERSION"));
    json(
        status,
        &json!({"id": 1, "jsonrpc": "2.0", "version": version, "result": result, "detail": detail}),
    )
}

impl From<Denial> for Failure {
    fn from(denial: Denial) -> Self {
        let code = if denial.status() == StatusCode::UNAUTHORIZED { NOT_ALLOWED } else { FAULT };
        Self(denial.status(), code, denial.to_string())
    }
}

impl From<InternalError> for Failure {
    fn from(fault: InternalError) -> Self {
        Denial::from(fault).into()
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Self(status, code, message) = self;
        let result =
            json!({"status": false, "value": false, "error": {"code": code, "message": message}});
        answer(status, result, json!({"message": message}))
    }
}
