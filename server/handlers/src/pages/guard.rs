//! The middleware around every page: the rate limit, repeated forms, the error pages and the
//! security headers.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::{
    ALLOW, CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, STRICT_TRANSPORT_SECURITY,
};
use axum::http::{HeaderMap, HeaderValue, Method};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use cardpass_domain::AppState;
use cardpass_domain::config::is_loopback;
use cardpass_domain::token::Token;

use super::cookies::FORMS;
use super::destination::Destination;
use super::page::Page;
use super::port::Port;
use super::problem::Problem;
use super::{error_page, repeat};
use crate::http::Peer;
use crate::rate_limit::{LoggedIn, Rate, Sender};

struct Guard {
    app: AppState,
    port: Port,
    rate: Rate,
    /// The headers of a page that keeps the browser on this site.
    staying: HeaderMap,
    /// The headers of a page on the way to a party.
    leaving: HeaderMap,
}

/// Protects `routes`, and answers every other address with the page "not found".
pub fn serve(routes: Router<AppState>, app: &AppState, port: Port) -> Router<AppState> {
    protect(routes.fallback(async || Problem::NotFound), app, port)
}

/// Protects `routes`, and leaves other addresses to the router that they are merged into.
pub fn protect(routes: Router<AppState>, app: &AppState, port: Port) -> Router<AppState> {
    let guard = Guard {
        app: app.clone(),
        port,
        rate: Rate::new(app),
        staying: protective_headers(app, port, "form-action 'self'; "),
        leaving: headers_on_the_way(app, port),
    };
    routes.layer(from_fn_with_state(Arc::new(guard), around_page))
}

async fn around_page(State(guard): State<Arc<Guard>>, request: Request, handler: Next) -> Response {
    let (mut head, body) = request.into_parts();
    let path = head.uri.path().to_owned();
    let destination = Destination::of(&guard.app, &head).await;
    let page = Page::new(&guard.app, &head, guard.port, destination.clone().unwrap_or_default());
    let headers = if page.destination.may_leave(&path) { &guard.leaving } else { &guard.staying };

    let session = error_page::session_cookie(&path).read(&head.headers);
    let needs_cookie = guard.port == Port::Portal
        && head.method == Method::GET
        && FORMS.read(&head.headers).is_none();
    head.extensions.insert(page.clone());
    let request = Request::from_parts(head, body);
    // The help and the like can still be read after the login that they were opened from.
    let is_login =
        guard.port == Port::Card || path.starts_with("/login") || path.starts_with("/oidc/");
    let handle = async move |request| match destination {
        Err(problem) if is_login => problem.into_response(),
        _ => handler.run(request).await,
    };
    let answer = async |request| {
        repeat::answer_once(&guard.app, request, |request| async move { handle(request).await })
            .await
            .into_response()
    };
    let mut response = within_rate(&guard.app, &guard.rate, request, answer).await;
    if let Some(problem) = problem_in(&response) {
        let allowed_methods = response.headers_mut().remove(ALLOW);
        response = error_page::explain(&guard.app, problem, page, &path, session).await;
        if let Some(methods) = allowed_methods {
            response.headers_mut().insert(ALLOW, methods);
        }
    }

    if needs_cookie && is_page(&response) {
        let (name, cookie) = FORMS.set(&Token::generate());
        response.headers_mut().append(name, cookie.parse().expect("a token is ASCII"));
    }

    let mut headers = headers.clone();
    if response.headers().contains_key(CONTENT_SECURITY_POLICY) {
        headers.remove(CONTENT_SECURITY_POLICY);
    }
    response.headers_mut().extend(headers);
    response.headers_mut().entry(CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    response
}

/// A handler's problem, or the router's own refusal of an address or a method.
fn problem_in(response: &Response) -> Option<Problem> {
    if let Some(&problem) = response.extensions().get() {
        return Some(problem);
    }
    let status = response.status();
    (status.is_client_error() && !is_page(response)).then_some(Problem::Unreadable(status))
}

fn is_page(response: &Response) -> bool {
    let media_type = response.headers().get(CONTENT_TYPE).map(HeaderValue::as_bytes);
    media_type.is_some_and(|media_type| media_type.starts_with(b"text/html"))
}

async fn within_rate(
    app: &AppState,
    rate: &Rate,
    request: Request,
    answer: impl AsyncFnOnce(Request) -> Response,
) -> Response {
    // The page that refuses needs its style.
    if request.uri().path().starts_with("/assets/") {
        return answer(request).await;
    }
    let (head, body) = request.into_parts();
    let Some(&Peer(address)) = head.extensions.get() else {
        return Problem::Unavailable.into_response();
    };
    // If the database fails here, the page's handler will report it.
    let proven = Sender::of_page(app, &head).await.ok().flatten();
    if !rate.admits(proven.unwrap_or(Sender::at(address))) {
        return Problem::TooFast.into_response();
    }
    let response = answer(Request::from_parts(head, body)).await;
    if response.extensions().get::<LoggedIn>().is_some() {
        rate.credit_login(address);
    }
    response
}

/// Browsers apply `form-action` to every redirect after a form, the party's own included. And an
/// opener policy would cut a login in a pop-up off from the page that opened it.
fn headers_on_the_way(app: &AppState, port: Port) -> HeaderMap {
    let mut headers = protective_headers(app, port, "");
    headers.remove("cross-origin-opener-policy");
    headers
}

/// What every page is sent with. `forms` is the policy's directive for them, if it has one.
pub fn protective_headers(app: &AppState, port: Port, forms: &str) -> HeaderMap {
    let own =
        if port == Port::Card { app.settings().issuer.url.to_string() } else { "'self'".into() };
    let policy = format!(
        "default-src 'none'; style-src {own}; img-src {own}; script-src 'self'; \
         connect-src 'self'; {forms}base-uri 'none'; frame-ancestors 'none'"
    );
    let pairs = [
        ("content-security-policy", policy.as_str()),
        ("cross-origin-opener-policy", "same-origin"),
        ("referrer-policy", "same-origin"),
        ("x-content-type-options", "nosniff"),
        ("x-frame-options", "DENY"),
    ];
    let mut headers = HeaderMap::new();
    for (name, value) in pairs {
        headers.insert(name, value.parse().expect("an origin is ASCII"));
    }
    // On localhost it would force every other program's port to HTTPS too.
    if !is_loopback(&app.settings().issuer.url) {
        headers.insert(STRICT_TRANSPORT_SECURITY, HeaderValue::from_static("max-age=31536000"));
    }
    headers
}
