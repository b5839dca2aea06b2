//! The portal's half of a card login, what follows any login, and logging out.

use axum::Extension;
use axum::extract::RawQuery;
use axum::http::{HeaderName, StatusCode};
use axum::response::{AppendHeaders, IntoResponse, Redirect, Response};
use cardpass_domain::audit::Change;
use cardpass_domain::login::{self, Login};
use cardpass_domain::people::language;
use cardpass_domain::token::Token;

use super::visitor::{Anybody, LoggedIn, Posted};
use crate::card_login::CardPurpose;
use crate::pages::cookies::{BROWSER, SECOND_STEP, SESSION};
use crate::pages::{self, Action, Answer, Problem, next};
use crate::{card_port, rate_limit};

/// The page that follows a logout.
pub const LOGGED_OUT: &str = "/logged-out";

/// Sends the browser to the card port.
pub async fn begin(anybody: Anybody, RawQuery(query): RawQuery) -> Response {
    // A login that is under way in another tab keeps its cookie.
    let browser = BROWSER.read(&anybody.headers).unwrap_or_else(Token::generate);
    let purpose = CardPurpose::of(query.as_deref());
    let card_port = card_port::address(&anybody.app, browser.digest(), purpose, &anybody.page);
    (begun(&anybody, &browser, query.as_deref()), Redirect::to(&card_port)).into_response()
}

/// The cookies with which a card login begins.
pub fn begun(
    anybody: &Anybody,
    browser: &Token,
    query: Option<&str>,
) -> AppendHeaders<Vec<(HeaderName, String)>> {
    let next = next::note(&anybody.headers, query).into_iter().flatten();
    AppendHeaders([BROWSER.set(browser)].into_iter().chain(next).collect())
}

/// Exchanges the card port's ticket for a session.
pub async fn finish(anybody: Anybody, RawQuery(query): RawQuery) -> Answer {
    if let Some(ticket) = query.and_then(|query| Token::parse(query.strip_prefix("ticket=")?)) {
        let browser = BROWSER.read(&anybody.headers);
        let client = anybody.client.clone();
        let mut change = anybody.begin().await?;
        match login::finish_card_login(&mut change, &ticket, browser.as_ref(), client).await? {
            Some(login) => return enter(&anybody, change, login).await,
            None => change.commit().await?,
        }
    }
    let again = Action::link("action-log-in-again", "/login/card");
    Ok(anybody.page.notice(StatusCode::FORBIDDEN, "login-not-finished", again))
}

/// Commits a login of any kind, and hands the browser its session.
pub async fn enter(anybody: &Anybody, mut change: Change, login: Login) -> Answer {
    // Its cookie is about to be replaced, after which nobody could log it out.
    if let Some(earlier) = SESSION.read(&anybody.headers) {
        login::log_out_of(&mut change, &earlier).await?;
    }
    let mut cookies = vec![SESSION.set(&login.token), SECOND_STEP.clear(), next::clear()];
    let person = login.session.person;
    let shown = &anybody.page.language;
    let is_picked = pages::language::picked(&anybody.app, &anybody.headers).is_some();
    let has_stored_choice = !language::follow_browser(&mut change, person, shown).await?;
    // The language cookie may be old or another person's, so it never replaces a stored choice.
    if is_picked && !has_stored_choice {
        language::choose(&mut change, person, shown).await?;
    } else if !is_picked && has_stored_choice {
        cookies.push(pages::language::remember(&*language::of(&mut change, person).await?));
    }
    change.commit().await?;
    let next = next::read(&anybody.headers);
    let next = Redirect::to(next.as_deref().unwrap_or("/phones"));
    Ok((AppendHeaders(cookies), Extension(rate_limit::LoggedIn), next).into_response())
}

/// Logs the person out.
pub async fn log_out(posted: Result<Posted, Problem>) -> Answer {
    leave(sender(posted)?, LOGGED_OUT).await
}

/// Whose session a form to log out came from, unless that has ended already.
pub fn sender(posted: Result<Posted, Problem>) -> Result<Option<LoggedIn>, Problem> {
    match posted {
        Ok(Posted(me, _)) => Ok(Some(me)),
        Err(Problem::NotLoggedIn) => Ok(None),
        Err(problem) => Err(problem),
    }
}

/// Ends the session, if there is one, and sends the browser on.
pub async fn leave(me: Option<LoggedIn>, address: &str) -> Answer {
    if let Some(me) = &me {
        let mut change = me.begin().await?;
        login::log_out(&mut change, &me.session).await?;
        change.commit().await?;
    }
    let cookies = me.map(|_| AppendHeaders([SESSION.clear(), BROWSER.clear()]));
    Ok((cookies, Redirect::to(address)).into_response())
}

/// Confirms the logout, unless a session is open.
pub async fn logged_out(anybody: Anybody) -> Answer {
    Ok(match anybody.maybe_logged_in().await? {
        Some(_) => Redirect::to("/phones").into_response(),
        None => anybody.page.notice(StatusCode::OK, "logged-out", Action::link("action-home", "/")),
    })
}
