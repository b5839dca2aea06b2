//! SCIM 2.0 (RFC 7643 and 7644), for users alone.

mod answer;
mod discovery;
mod edit;
mod path;
mod query;
mod schema;
mod users;

use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use axum::routing::any;
use axum::{Extension, Router};
use cardpass_admin::provisioning::scim::sources::{self, ScimSource};
use cardpass_domain::AppState;
use cardpass_domain::audit::{Actor, Change};
use percent_encoding::percent_decode_str;
use serde_json::{Map, Value};

use crate::http::{Peer, authorization, max_body, read_body};
use answer::{Refusal, Result};
use query::Query;

pub const BASE: &str = "/scim/v2";

type Object = Map<String, Value>;

/// One request of a source.
struct Call {
    app: AppState,
    source: ScimSource,
    peer: Peer,
    body: Bytes,
}

pub fn routes(app: AppState) -> Router {
    let paths = [BASE.to_owned(), format!("{BASE}/"), format!("{BASE}/{{*rest}}")];
    let router = paths.iter().fold(Router::new(), |router, path| router.route(path, any(receive)));
    router.with_state(app)
}

async fn receive(
    State(app): State<AppState>,
    Extension(peer): Extension<Peer>,
    request: Request,
) -> Response {
    let (head, body) = request.into_parts();
    // Read first, since a connection whose body is left unread cannot be used again.
    let body = read_body(body, &app).await;
    let answer = async {
        let source = admit(&app, &head.headers).await?;
        let body = body.map_err(|error| Refusal::new(error.status(), error))?;
        dispatch(&Call { app, source, peer, body }, &head).await
    };
    answer.await.unwrap_or_else(Refusal::answer)
}

async fn admit(app: &AppState, headers: &HeaderMap) -> Result<ScimSource> {
    let key = authorization(headers, "bearer").unwrap_or_default();
    let found = sources::by_key(&mut app.read(), key).await?;
    let detail = "send Authorization: Bearer KEY, with the key from `cardpass source add`";
    found.ok_or_else(|| Refusal::new(StatusCode::UNAUTHORIZED, detail))
}

async fn dispatch(call: &Call, head: &Parts) -> Result<Response> {
    let rest = head.uri.path().strip_prefix(BASE).unwrap_or_default();
    let not_text = |_| Refusal::bad("invalidSyntax", "the path is not text in UTF-8");
    let rest = percent_decode_str(rest).decode_utf8().map_err(not_text)?;
    let query = Query::of_address(head.uri.query().unwrap_or_default())?;
    let (method, rest) = (head.method.as_str(), rest.trim_matches('/'));
    let (endpoint, id) = rest.split_once('/').map_or((rest, None), |(it, id)| (it, Some(id)));
    match (method, endpoint, id) {
        ("POST", "Users", Some(".search")) | ("POST", ".search", None) => {
            users::list(call, &Query::of_search(&call.object()?)?).await
        }
        ("GET", "Users" | "", None) => users::list(call, &query).await,
        ("POST", "Users", None) => users::create(call, &query).await,
        ("GET", "Users", Some(id)) => users::get(call, id, &query).await,
        ("PUT", "Users", Some(id)) => users::change(call, id, edit::replaced, &query).await,
        ("PATCH", "Users", Some(id)) => users::change(call, id, edit::patched, &query).await,
        ("DELETE", "Users", Some(id)) => users::delete(call, id).await,
        ("GET", "ServiceProviderConfig", None) => {
            Ok(discovery::config(&call.base(), max_body(call.app.settings())))
        }
        ("GET", "ResourceTypes", _) => discovery::resource_types(&call.base(), id),
        ("GET", "Schemas", _) => discovery::schemas(&call.base(), id),
        (_, "Users", Some(_)) => Err(Refusal::method("GET, PUT, PATCH, DELETE")),
        (_, "Users", None) => Err(Refusal::method("GET, POST")),
        (_, ".search", None) => Err(Refusal::method("POST")),
        (_, "ResourceTypes" | "Schemas", _) | (_, "ServiceProviderConfig" | "", None) => {
            Err(Refusal::method("GET"))
        }
        (_, "Bulk" | "Me", _) => {
            Err(Refusal::new(StatusCode::NOT_IMPLEMENTED, format!("/{endpoint} is not supported")))
        }
        _ => Err(Refusal::not_found("endpoint; the only resources are /Users")),
    }
}

impl Call {
    async fn begin(&self) -> Result<Change> {
        let actor = Actor::Source(self.source.name.clone(), self.peer.0);
        Ok(Change::begin(&self.app, actor).await?)
    }

    fn base(&self) -> String {
        format!("{}{BASE}", self.app.settings().issuer.url)
    }

    fn object(&self) -> Result<Object> {
        let body = self.body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.body);
        serde_json::from_slice(body).map_err(|error| {
            Refusal::bad("invalidSyntax", format!("the body must be a JSON object: {error}"))
        })
    }
}

/// A member that is not null. SCIM's names have no case.
fn member<'a>(object: &'a Object, name: &str) -> Option<&'a Value> {
    let found = object.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
    found.map(|(_, value)| value).filter(|value| !value.is_null())
}
