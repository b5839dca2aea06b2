//! Entering and leaving the office.

use axum::Extension;
use axum::extract::{RawQuery, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::AppState;
use cardpass_domain::login::session_end::SessionEnd;
use cardpass_domain::staff::session;
use cardpass_domain::token::Token;

use super::staff_session::Posted;
use crate::card_login::CardPurpose;
use crate::card_port;
use crate::http::Peer;
use crate::pages::cookies::{BROWSER, STAFF_SESSION};
use crate::pages::{Action, Answer, Page, Problem, go_to};

/// Straight to the card, unless there are two ways to show it. After a logout the card may still be
/// in its reader, and Back must not log in with it.
pub async fn invite(app: &AppState, page: Page, headers: &HeaderMap) -> Answer {
    if let Some(token) = STAFF_SESSION.read(headers)
        && session::why_ended(&mut app.read(), &token).await? == Some(SessionEnd::LoggedOut)
    {
        return go_to("/office/logged-out");
    }
    if !app.settings().cards.web_eid {
        return go_to("/office/login");
    }
    Ok(page.notice(StatusCode::OK, "office", ways_in(app)))
}

fn ways_in(app: &AppState) -> Action {
    let card = Action::link("action-log-in", "/office/login");
    if app.settings().cards.web_eid {
        return card.or("start.web-eid", "/login/web-eid?for=office");
    }
    card
}

pub async fn begin(State(app): State<AppState>, page: Page, headers: HeaderMap) -> Response {
    let browser = BROWSER.read_or_generate(&headers);
    let card_port = card_port::address(&app, browser.digest(), CardPurpose::Office, &page);
    ([BROWSER.set(&browser)], Redirect::to(&card_port)).into_response()
}

pub async fn finish(
    State(app): State<AppState>,
    Extension(Peer(address)): Extension<Peer>,
    page: Page,
    headers: HeaderMap,
    RawQuery(query): RawQuery,
) -> Answer {
    if let Some(ticket) = query.and_then(|query| Token::parse(query.strip_prefix("ticket=")?))
        && let Some(token) =
            session::redeem(&app, &ticket, BROWSER.read(&headers).as_ref(), address).await?
    {
        // Its cookie is about to be replaced, after which nobody could log it out.
        if let Some(earlier) = STAFF_SESSION.read(&headers) {
            session::log_out(&app, &earlier, address).await?;
        }
        return Ok(([STAFF_SESSION.set(&token)], Redirect::to("/office")).into_response());
    }
    let again = Action::link("action-log-in-again", "/office/login");
    Ok(page.notice(StatusCode::FORBIDDEN, "login-not-finished", again))
}

pub async fn log_out(
    Extension(Peer(address)): Extension<Peer>,
    headers: HeaderMap,
    posted: Result<Posted, Problem>,
) -> Answer {
    match (posted, STAFF_SESSION.read(&headers)) {
        (Ok(Posted(me, _)), Some(token)) => session::log_out(&me.app, &token, address).await?,
        (Ok(_) | Err(Problem::NotInOffice), _) => {}
        (Err(problem), _) => return Err(problem),
    }
    // The cookie opens nothing any more. It stays, so that the next page knows of the logout.
    go_to("/office/logged-out")
}

pub async fn logged_out(State(app): State<AppState>, page: Page) -> Response {
    page.notice(StatusCode::OK, "office-logged-out", ways_in(&app))
}
