//! The part of OpenID Connect that a party's program calls. The portal has the browser's part.

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::header::{PRAGMA, WWW_AUTHENTICATE};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::map_response;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use cardpass_domain::AppState;
use cardpass_domain::relying_parties::attributes::Attribute;
use cardpass_domain::relying_parties::keys::KeyKind;
use cardpass_domain::relying_parties::signing::{self, Purpose};
use cardpass_domain::relying_parties::{self, Party};
use cardpass_domain::sso::{self, Exchange, Parameters, SCOPES};
use cardpass_domain::token::Token;
use cardpass_protocol::Level;
use cardpass_store::InternalError;
use percent_encoding::percent_decode_str;
use serde_json::json;

use crate::http::{authorization, json, read_body};
use crate::party_auth::{Callers, Client, Denial};

type Answer = Result<Response, Failure>;

/// An error of RFC 6749, with its description.
struct Failure(StatusCode, &'static str, String);

pub fn routes(callers: Arc<Callers>) -> Router {
    let preflight = async || StatusCode::NO_CONTENT;
    Router::new()
        .route("/.well-known/openid-configuration", get(discovery).options(preflight))
        .route("/oidc/keys", get(keys).options(preflight))
        .route("/oidc/token", post(token).options(preflight))
        .route("/oidc/userinfo", get(user_info).post(user_info).options(preflight))
        .layer(map_response(open_to_scripts))
        .with_state(callers)
}

/// None of these reads a cookie, so a script on any site may call them.
async fn open_to_scripts(mut response: Response) -> Response {
    for (name, value) in [
        ("access-control-allow-origin", "*"),
        ("access-control-allow-headers", "authorization, content-type"),
        ("access-control-expose-headers", "www-authenticate"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

async fn discovery(State(callers): State<Arc<Callers>>) -> Response {
    let (url, card_url) =
        (&callers.app.settings().issuer.url, &callers.app.settings().issuer.card_url);
    let own = ["sub", "iss", "aud", "iat", "exp", "auth_time", "nonce", "acr", "amr", "sid"];
    let claims = own.iter().chain(Attribute::ALL.iter().flat_map(|it| it.claims()));
    let document = json!({
        "issuer": url,
        "authorization_endpoint": format!("{url}/oidc/authorize"),
        "token_endpoint": format!("{url}/oidc/token"),
        "userinfo_endpoint": format!("{url}/oidc/userinfo"),
        "jwks_uri": format!("{url}/oidc/keys"),
        "end_session_endpoint": format!("{url}/oidc/logout"),
        "mtls_endpoint_aliases": {"token_endpoint": format!("{card_url}/oidc/token")},
        "response_types_supported": ["code"],
        "response_modes_supported": ["query", "form_post"],
        "grant_types_supported": ["authorization_code"],
        "subject_types_supported": ["pairwise"],
        "id_token_signing_alg_values_supported": ["RS256"],
        "token_endpoint_auth_methods_supported": ["client_secret_basic", "client_secret_post", "none"],
        "code_challenge_methods_supported": ["S256"],
        "scopes_supported": SCOPES.map(|(name, _)| name),
        "claims_supported": Vec::from_iter(claims),
        "acr_values_supported": [Level::Low, Level::Substantial, Level::High],
        "prompt_values_supported": ["none", "login", "consent", "select_account"],
        "authorization_response_iss_parameter_supported": true,
        "claims_parameter_supported": false,
        "request_parameter_supported": false,
        "request_uri_parameter_supported": false,
    });
    json(StatusCode::OK, &document)
}

async fn keys(State(callers): State<Arc<Callers>>) -> Answer {
    Ok(json(StatusCode::OK, &signing::key_set(&callers.app, Purpose::Tokens).await?))
}

async fn token(
    State(callers): State<Arc<Callers>>,
    whence: Client,
    headers: HeaderMap,
    body: Body,
) -> Answer {
    let given = form(body, &callers.app).await?;
    let party = authenticate(&callers, (&headers, &given), whence).await?;
    if given.get("grant_type").ok_or_else(|| bad("grant_type is missing"))? != "authorization_code"
    {
        return Err(Failure(
            StatusCode::BAD_REQUEST,
            "unsupported_grant_type",
            "use authorization_code".into(),
        ));
    }
    let shown = Exchange {
        code: given.get("code").ok_or_else(|| bad("code is missing"))?,
        redirect_uri: given.get("redirect_uri"),
        verifier: given.get("code_verifier"),
        address: whence.address,
    };
    let tokens = sso::exchange(&callers.app, &party, shown).await?;
    let tokens = tokens
        .map_err(|reason| Failure(StatusCode::BAD_REQUEST, "invalid_grant", reason.into()))?;
    Ok(([(PRAGMA, "no-cache")], json(StatusCode::OK, &tokens)).into_response())
}

async fn authenticate(
    callers: &Callers,
    (headers, given): (&HeaderMap, &Parameters),
    whence: Client,
) -> Result<Arc<Party>, Failure> {
    let basic = authorization(headers, "basic")
        .map(|it| basic(it).ok_or(Denial::Key("the Authorization header cannot be read")));
    let (basic, named) = (basic.transpose()?, given.get("client_id"));
    let (id, secret) = match &basic {
        Some((id, _))
            if given.get("client_secret").is_some() || named.is_some_and(|it| it != id) =>
        {
            return Err(bad("the client is named in two ways"));
        }
        Some((id, secret)) => {
            (Some(id.as_str()), Some(secret.as_str()).filter(|it| !it.is_empty()))
        }
        None => (named, given.get("client_secret")),
    };
    let id =
        id.and_then(|id| id.parse().ok()).ok_or(Denial::Key("client_id is missing or unknown"))?;
    if let Some(secret) = secret {
        let party = callers.by_key(KeyKind::Api, secret, whence).await?;
        return Ok(Some(party)
            .filter(|it| it.id == id)
            .ok_or(Denial::Key("the secret is another client's"))?);
    }
    let party = relying_parties::by_id(&mut callers.app.read(), id).await?;
    let party = party
        .filter(|it| it.rules.is_public)
        .ok_or(Denial::Key("the client's secret is missing"))?;
    Callers::screen(&party, whence)?;
    Ok(Arc::new(party))
}

/// The id and the secret, each of which a client may have encoded as in a form.
fn basic(encoded: &str) -> Option<(String, String)> {
    let pair = String::from_utf8(STANDARD.decode(encoded).ok()?).ok()?;
    let decode = |text: &str| Some(percent_decode_str(text).decode_utf8().ok()?.into_owned());
    let (id, secret) = pair.split_once(':')?;
    Some((decode(id)?, decode(secret)?))
}

async fn user_info(State(callers): State<Arc<Callers>>, headers: HeaderMap, body: Body) -> Answer {
    let given = form(body, &callers.app).await?;
    let token =
        authorization(&headers, "bearer").or(given.get("access_token")).and_then(Token::parse);
    let claims = match token {
        Some(token) => sso::user_info(&mut callers.app.read(), &token).await?,
        None => None,
    };
    let ended = || {
        Failure(
            StatusCode::UNAUTHORIZED,
            "invalid_token",
            "the token is unknown or has ended".into(),
        )
    };
    Ok(json(StatusCode::OK, &claims.ok_or_else(ended)?))
}

async fn form(body: Body, app: &AppState) -> Result<Parameters, Failure> {
    let body = read_body(body, app)
        .await
        .map_err(|it| Failure(it.status(), "invalid_request", it.to_string()))?;
    Some(Parameters::read(&body).or(Err(bad("a parameter is not text in UTF-8")))?)
        .filter(|it| !it.has_repeat)
        .ok_or_else(|| bad("a parameter is repeated"))
}

fn bad(description: &str) -> Failure {
    Failure(StatusCode::BAD_REQUEST, "invalid_request", description.into())
}

impl From<Denial> for Failure {
    fn from(denial: Denial) -> Self {
        let is_client = denial.status() == StatusCode::UNAUTHORIZED;
        Self(
            denial.status(),
            if is_client { "invalid_client" } else { "temporarily_unavailable" },
            denial.to_string(),
        )
    }
}

impl From<InternalError> for Failure {
    fn from(fault: InternalError) -> Self {
        Denial::from(fault).into()
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Self(status, error, description) = self;
        let challenge = match error {
            "invalid_client" => Some([(WWW_AUTHENTICATE, r#"Basic realm="cardpass""#)]),
            "invalid_token" => Some([(WWW_AUTHENTICATE, r#"Bearer error="invalid_token""#)]),
            _ => None,
        };
        (challenge, json(status, &json!({"error": error, "error_description": description})))
            .into_response()
    }
}
