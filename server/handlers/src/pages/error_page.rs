//! The page or the redirect with which each [`Problem`] is answered.

use axum::http::StatusCode;
use axum::http::header::RETRY_AFTER;
use axum::response::{IntoResponse, Redirect, Response};

use super::next::is_own;
use super::page::{Action, Page};
use super::problem::Problem;

/// Answers a request for `path` that ended with `problem`.
///
/// "Not found" shows no reference, so that it is the same page for what does not exist and for
/// what is somebody else's. Neither do the pages that only ask for a login.
pub fn explain(problem: Problem, page: Page, path: &str) -> Response {
    let home =
        Action::link("action-home", if path.starts_with("/office") { "/office" } else { "/" });
    match problem {
        Problem::NotFound => page.once().notice(StatusCode::NOT_FOUND, "problem-not-found", home),
        Problem::Unreadable(status) => page.failure(status, "problem-unreadable", home),
        Problem::NotLoggedIn => {
            let log_in = log_in(page.here.as_deref(), false);
            page.notice(StatusCode::FORBIDDEN, "problem-not-logged-in", log_in)
        }
        Problem::LogInAgain { by_card } => {
            let message = if by_card { "problem-needs-card" } else { "problem-log-in-again" };
            let log_in = log_in(Some(path), by_card).or("action-phones", "/phones");
            page.notice(StatusCode::FORBIDDEN, message, log_in)
        }
        Problem::PasswordExpired => Redirect::to("/account/password").into_response(),
        Problem::TermsNotAccepted => Redirect::to("/terms").into_response(),
        Problem::ForeignForm => page.failure(StatusCode::FORBIDDEN, "problem-foreign-form", home),
        Problem::NotInOffice => {
            let log_in = Action::link("action-log-in", "/office/login");
            page.notice(StatusCode::FORBIDDEN, "problem-not-in-office", log_in)
        }
        Problem::NoPermission => page.failure(StatusCode::FORBIDDEN, "problem-no-power", home),
        Problem::OwnRecord => page.failure(StatusCode::FORBIDDEN, "problem-own-record", home),
        Problem::HigherStaff => page.failure(StatusCode::FORBIDDEN, "problem-higher-staff", home),
        Problem::WeakCipher => page.failure(StatusCode::FORBIDDEN, "problem-weak-cipher", home),
        Problem::TooFast => {
            let notice = page.failure(StatusCode::TOO_MANY_REQUESTS, "problem-too-fast", home);
            ([(RETRY_AFTER, "60")], notice).into_response()
        }
        Problem::Unavailable => {
            page.failure(StatusCode::SERVICE_UNAVAILABLE, "problem-unavailable", home)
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
