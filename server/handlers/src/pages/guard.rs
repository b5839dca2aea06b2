//! What stands around every page: the headers that protect it, and a page for each failure.

use axum::Router;
use axum::extract::Request;
use axum::http::header::{
    ALLOW, CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, RETRY_AFTER,
    STRICT_TRANSPORT_SECURITY,
};
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::AppState;
use cardpass_domain::config::is_loopback;
use cardpass_store::InternalError;

use super::{Action, Page, is_own, next};
use crate::http::Peer;
use crate::rate_limit::{LoggedIn, Rate, Sender};

/// Why a request got no page of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    /// Also for what belongs to somebody else, so that nobody learns that it exists.
    NotFound,
    Unreadable(StatusCode),
    NotLoggedIn,
    /// The action needs a fresh login, and perhaps one by card.
    LogInAgain {
        by_card: bool,
    },
    TermsNotAccepted,
    PasswordExpired,
    /// The form came from another site or from an earlier session.
    ForeignForm,
    /// The office needs a session of its own.
    NotInOffice,
    /// No role of the staff account has the power.
    NoPower,
    /// Staff do not act on their own record.
    OwnRecord,
    /// Nor on that of staff whose rights reach beyond their units.
    HigherStaff,
    WeakCipher,
    /// The session or the address is over its rate.
    TooFast,
    Unavailable,
}

/// Which of the two sites a page belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Port {
    Portal,
    Card,
}

/// Makes `routes` a site of pages.
pub fn serve(routes: Router<AppState>, app: &AppState, port: Port) -> Router<AppState> {
    protect(routes.fallback(async || Problem::NotFound), app, port)
}

/// The same for a part of a site, which leaves unknown addresses to the rest.
pub fn protect(routes: Router<AppState>, app: &AppState, port: Port) -> Router<AppState> {
    // Browsers hold the redirects that follow a form to `form-action` too, a party's own included.
    let [staying, leaving] =
        ["form-action 'self'; ", ""].map(|it| protective_headers(app, port, it));
    let (app, rate) = (app.clone(), Rate::new(app));
    routes.layer(from_fn(move |request: Request, next: Next| {
        let (mut head, body) = request.into_parts();
        let (page, path) = (Page::new(&app, &head, port), head.uri.path().to_owned());
        head.extensions.insert(page.clone());
        let mut headers = if next::may_leave(&head) { &leaving } else { &staying }.clone();
        let request = Request::from_parts(head, body);
        let (app, rate) = (app.clone(), rate.clone());
        async move {
            let mut response = within_rate(&app, &rate, request, next).await;
            if let Some(problem) = Problem::behind(&response) {
                let allowed = response.headers_mut().remove(ALLOW);
                response = problem.explain(page, &path);
                response.headers_mut().extend(allowed.map(|methods| (ALLOW, methods)));
            }
            if response.headers().contains_key(CONTENT_SECURITY_POLICY) {
                headers.remove(CONTENT_SECURITY_POLICY);
            }
            response.headers_mut().extend(headers);
            response
                .headers_mut()
                .entry(CACHE_CONTROL)
                .or_insert(HeaderValue::from_static("no-store"));
            response
        }
    }))
}

async fn within_rate(app: &AppState, rate: &Rate, request: Request, next: Next) -> Response {
    // The page that refuses needs its style.
    if request.uri().path().starts_with("/assets/") {
        return next.run(request).await;
    }
    let (head, body) = request.into_parts();
    let Some(&Peer(address)) = head.extensions.get() else {
        return Problem::Unavailable.into_response();
    };
    // A page that needs the database reports its fault.
    let proven = Sender::of_page(app, &head).await.ok().flatten();
    if !rate.admits(proven.unwrap_or(Sender::at(address))) {
        return Problem::TooFast.into_response();
    }
    let response = next.run(Request::from_parts(head, body)).await;
    if response.extensions().get::<LoggedIn>().is_some() {
        rate.credit_login(address);
    }
    response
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
    let mut headers = HeaderMap::from_iter(pairs.map(|(name, value)| {
        (HeaderName::from_static(name), value.parse().expect("an origin is ASCII"))
    }));
    // On localhost it would force every other program's port to HTTPS too.
    if !is_loopback(&app.settings().issuer.url) {
        headers.insert(STRICT_TRANSPORT_SECURITY, HeaderValue::from_static("max-age=31536000"));
    }
    headers
}

impl Problem {
    /// A handler's problem, or the router's own refusal of an address or a method.
    fn behind(response: &Response) -> Option<Self> {
        let kind = response.headers().get(CONTENT_TYPE).map(HeaderValue::as_bytes);
        let is_bare = !kind.is_some_and(|kind| kind.starts_with(b"text/html"));
        let refused = (is_bare && response.status().is_client_error()).then(|| response.status());
        response.extensions().get().copied().or(refused.map(Self::Unreadable))
    }

    fn explain(self, page: Page, path: &str) -> Response {
        let home =
            Action::link("action-home", if path.starts_with("/office") { "/office" } else { "/" });
        match self {
            Self::NotFound => page.once().notice(StatusCode::NOT_FOUND, "problem-not-found", home),
            Self::Unreadable(status) => page.notice(status, "problem-unreadable", home),
            Self::NotLoggedIn => {
                let log_in = log_in(page.here.as_deref(), false);
                page.notice(StatusCode::FORBIDDEN, "problem-not-logged-in", log_in)
            }
            Self::LogInAgain { by_card } => {
                let message = if by_card { "problem-needs-card" } else { "problem-log-in-again" };
                let log_in = log_in(Some(path), by_card).or("action-phones", "/phones");
                page.notice(StatusCode::FORBIDDEN, message, log_in)
            }
            Self::PasswordExpired => Redirect::to("/account/password").into_response(),
            Self::TermsNotAccepted => Redirect::to("/terms").into_response(),
            Self::ForeignForm => page.notice(StatusCode::FORBIDDEN, "problem-foreign-form", home),
            Self::NotInOffice => {
                let log_in = Action::link("action-log-in", "/office/login");
                page.notice(StatusCode::FORBIDDEN, "problem-not-in-office", log_in)
            }
            Self::NoPower => page.notice(StatusCode::FORBIDDEN, "problem-no-power", home),
            Self::OwnRecord => page.notice(StatusCode::FORBIDDEN, "problem-own-record", home),
            Self::HigherStaff => page.notice(StatusCode::FORBIDDEN, "problem-higher-staff", home),
            Self::WeakCipher => page.notice(StatusCode::FORBIDDEN, "problem-weak-cipher", home),
            Self::TooFast => {
                let notice = page.notice(StatusCode::TOO_MANY_REQUESTS, "problem-too-fast", home);
                ([(RETRY_AFTER, "60")], notice).into_response()
            }
            Self::Unavailable => {
                page.notice(StatusCode::SERVICE_UNAVAILABLE, "problem-unavailable", home)
            }
        }
    }
}

/// The ways to log in, each of which then leads to `next`.
fn log_in(next: Option<&str>, by_card: bool) -> Action {
    let query =
        next.filter(|path| is_own(path)).map_or(String::new(), |path| format!("?next={path}"));
    let card = Action::link("action-log-in", format!("/login/card{query}"));
    if by_card {
        card
    } else {
        card.or("action-log-in-password", format!("/login/password{query}"))
    }
}

impl From<InternalError> for Problem {
    fn from(fault: InternalError) -> Self {
        tracing::error!("a page failed: {fault}");
        Self::Unavailable
    }
}

/// [`protect`] turns this into a page, since only it knows the frame.
impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (StatusCode::INTERNAL_SERVER_ERROR, axum::Extension(self)).into_response()
    }
}
