//! The page or the redirect with which each [`Problem`] is answered.

use axum::http::StatusCode;
use axum::http::header::RETRY_AFTER;
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::login::session::{self, Method};
use cardpass_domain::login::session_end::SessionEnd;
use cardpass_domain::token::Token;
use cardpass_domain::{AppState, staff};

use super::cookies::{SESSION, STAFF_SESSION, TokenCookie};
use super::destination::{Destination, is_own};
use super::page::{Action, Page};
use super::problem::Problem;

/// The cookie of the session that a page at `path` needs.
pub fn session_cookie(path: &str) -> TokenCookie {
    if path.starts_with("/office") { STAFF_SESSION } else { SESSION }
}

/// Answers a request for `path` that ended with `problem`. `token` is from its [`session_cookie`].
///
/// "Not found" shows no reference, so that it is the same page for what does not exist and for
/// what is somebody else's. Neither do the pages that only ask for a login.
pub async fn explain(
    app: &AppState,
    problem: Problem,
    page: Page,
    path: &str,
    token: Option<Token>,
) -> Response {
    let page = match why_login_is_needed(app, problem, token).await {
        Ok(why) => page.with("why", why),
        Err(error) => return present(error.into(), page, path),
    };
    present(problem, page, path)
}

/// What picks the sentence of a page that asks for a login.
async fn why_login_is_needed(
    app: &AppState,
    problem: Problem,
    token: Option<Token>,
) -> cardpass_store::Result<&'static str> {
    let Some(token) = token else { return Ok("none") };
    let conn = &mut app.read();
    let end = match problem {
        Problem::NotLoggedIn => session::why_ended(conn, &token).await?,
        Problem::NotInOffice => staff::session::why_ended(conn, &token).await?,
        Problem::LogInAgain { .. } => {
            let method = session::find(conn, &token).await?.map(|session| session.method);
            return Ok(if method == Some(Method::Approval) { "approval" } else { "old" });
        }
        _ => None,
    };
    Ok(end.map_or("unknown", SessionEnd::name))
}

fn present(problem: Problem, page: Page, path: &str) -> Response {
    let home =
        Action::link("action-home", if path.starts_with("/office") { "/office" } else { "/" });
    match problem {
        Problem::NotFound => page.once().notice(StatusCode::NOT_FOUND, "problem-not-found", home),
        Problem::Unreadable(status) => page.failure(status, "problem-unreadable", home),
        Problem::NotLoggedIn => {
            let next = page.here.as_deref().map(page_of);
            let mut log_in = log_in(&page, next, false);
            if page.offers_scan() {
                log_in = log_in.or("action-log-in-scan", leading_to(&page, "/login", next));
            }
            page.notice(StatusCode::FORBIDDEN, "problem-not-logged-in", log_in)
        }
        Problem::LoginRanOut => page.once().notice(StatusCode::GONE, "sso-ran-out", home),
        Problem::LogInAgain { by_card } => {
            let message = if by_card { "problem-needs-card" } else { "problem-log-in-again" };
            let log_in = log_in(&page, Some(page_of(path)), by_card).or("action-phones", "/phones");
            page.notice(StatusCode::FORBIDDEN, message, log_in)
        }
        Problem::PasswordExpired => detour(&page, "/account/password"),
        Problem::TermsNotAccepted => detour(&page, "/terms"),
        Problem::ForeignForm if page.destination.attempt().is_some() => {
            let again = Action::link("action-continue", "/login");
            page.failure(StatusCode::FORBIDDEN, "problem-foreign-form", again)
        }
        Problem::ForeignForm => page.failure(StatusCode::FORBIDDEN, "problem-foreign-form", home),
        Problem::NotInOffice => {
            let log_in = Action::link("action-log-in", "/office/login");
            page.notice(StatusCode::FORBIDDEN, "problem-not-in-office", log_in)
        }
        Problem::NoPermission => page.failure(StatusCode::FORBIDDEN, "problem-no-power", home),
        Problem::OwnRecord => page.failure(StatusCode::FORBIDDEN, "problem-own-record", home),
        Problem::HigherStaff => page.failure(StatusCode::FORBIDDEN, "problem-higher-staff", home),
        Problem::WeakCipher => page.failure(StatusCode::FORBIDDEN, "problem-weak-cipher", home),
        Problem::StillRunning => page.notice(StatusCode::ACCEPTED, "problem-still-running", home),
        Problem::SentInEarlierLogin => {
            page.notice(StatusCode::FORBIDDEN, "problem-sent-earlier", home)
        }
        Problem::TooFast => {
            let notice = page.failure(StatusCode::TOO_MANY_REQUESTS, "problem-too-fast", home);
            ([(RETRY_AFTER, "60")], notice).into_response()
        }
        Problem::Unavailable => {
            page.failure(StatusCode::SERVICE_UNAVAILABLE, "problem-unavailable", home)
        }
    }
}

/// The page to come back to. A login that ended in a download would leave its own page on show.
fn page_of(path: &str) -> &str {
    path.strip_suffix("/download").unwrap_or(path)
}

/// Leads to a step that must come first, and from there back to this page.
fn detour(page: &Page, step: &str) -> Response {
    let address = match page.here.as_deref().filter(|&here| here != "/phones") {
        Some(here) => page.destination.or_back_to(here).carry(step),
        None => page.destination.carry(step),
    };
    Redirect::to(&address).into_response()
}

/// The ways to log in that are fresh enough for any action.
fn log_in(page: &Page, next: Option<&str>, by_card: bool) -> Action {
    let card = Action::link("action-log-in", leading_to(page, "/login/card", next));
    if by_card {
        return card;
    }
    card.or("action-log-in-password", leading_to(page, "/login/password", next))
}

/// The address of a login that leads to `next`, unless a party waits for the person.
fn leading_to(page: &Page, login: &str, next: Option<&str>) -> String {
    match next.filter(|path| is_own(path) && page.destination.attempt().is_none()) {
        Some(path) => Destination::Page(path.to_owned()).carry(login),
        None => login.to_owned(),
    }
}
