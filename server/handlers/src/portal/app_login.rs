//! The page that waits for the app: for a scan or a prompt's number, and then for the approval.

use askama::Template;
use axum::Extension;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use cardpass_domain::approvals::{self, NextState};
use cardpass_domain::ids::ApprovalId;
use cardpass_domain::login::approval::{self, SCAN_LASTS, Stage};
use cardpass_domain::login::attempt::Attempt;
use cardpass_domain::login::second_factor;
use cardpass_domain::long_poll::Watcher;

use super::login_page::{self, Codes, Scan};
use super::visitor::{Anybody, Sent};
use super::{login, qr, sso_answer};
use crate::http::LONG_POLL;
use crate::http::query_value;
use crate::pages::cookies::BROWSER;
use crate::pages::login_step::{self, APP_LOGIN, AppLogin};
use crate::pages::{Action, Answer, Id, NotFinal, Page, Problem, go_to, render};

#[derive(Template)]
#[template(path = "number.html")]
struct Waiting {
    page: Page,
    message: &'static str,
    /// The page's own path.
    address: String,
    /// What to type into the app, after a prompt.
    number: Option<String>,
    is_approved: bool,
    /// Whether the person went on before the app had approved.
    is_early: bool,
}

/// The login in an address, if this browser began it.
fn read(anybody: &Anybody, step: &str) -> Result<Option<AppLogin>, Problem> {
    if !anybody.app.settings().login.approval_login && !login_page::is_second_factor(anybody) {
        return Err(Problem::NotFound);
    }
    Ok(login_step::read(&anybody.app, &anybody.headers, step))
}

/// Shows how far the login has come.
pub async fn get(anybody: Anybody, Id(step): Id<String>) -> Answer {
    show(anybody, &step, false).await
}

/// Logs the person in, if the app has approved.
pub async fn post(Id(step): Id<String>, Sent(anybody, _): Sent) -> Answer {
    if let Some(begun) = read(&anybody, &step)?
        && let Stage::Approved = stage_of(&anybody, begun.id).await?
    {
        return finish(anybody, begun.id).await;
    }
    Ok((Extension(NotFinal), show(anybody, &step, true).await?).into_response())
}

async fn finish(anybody: Anybody, id: ApprovalId) -> Answer {
    let client = anybody.client.clone();
    let attempt = anybody.page.destination.attempt();
    if let Some(attempt) = attempt.filter(|_| login_page::is_second_factor(&anybody)) {
        return match second_factor::finish_by_approval(&anybody.app, attempt, id, client).await? {
            Some(proven) => sso_answer::prove(&anybody, proven).await,
            None => Ok(over(anybody.page)),
        };
    }
    let mut change = anybody.begin().await?;
    match approval::finish(&mut change, id, client).await? {
        Some(login) => login::enter(&anybody, change, login).await,
        None => Ok(over(anybody.page)),
    }
}

async fn stage_of(anybody: &Anybody, id: ApprovalId) -> Result<Stage, Problem> {
    let asker = Attempt::asker(anybody.page.destination.attempt());
    Ok(approval::stage(&mut anybody.app.read(), id, asker).await?)
}

async fn show(mut anybody: Anybody, step: &str, is_early: bool) -> Answer {
    let Some(begun) = read(&anybody, step)? else {
        // The address was copied from another browser. One without cookies must not loop.
        return match BROWSER.read(&anybody.headers) {
            Some(_) => go_to(&anybody.page.destination.carry("/login")),
            None => login_page::show(&anybody, Scan::RanOut).await,
        };
    };
    let address = format!("{APP_LOGIN}{step}");
    anybody.page.here = Some(address.clone());
    let waiting = |message, number| Waiting {
        page: anybody.page.clone(),
        message,
        address: address.clone(),
        number,
        is_approved: false,
        is_early,
    };
    match stage_of(&anybody, begun.id).await? {
        Stage::Prompted { number } => Ok(render(&waiting("number", Some(number)))),
        Stage::Scanned => Ok(render(&waiting("scanned", None))),
        Stage::Approved => {
            Ok(render(&Waiting { is_approved: true, ..waiting("login-approved", None) }))
        }
        _ if has_logged_in_since(&anybody, &begun).await? => {
            go_to(&anybody.page.destination.or("/phones"))
        }
        Stage::Over => Ok(over(anybody.page)),
        Stage::RanOut => login_page::show(&anybody, Scan::RanOut).await,
        Stage::Unscanned { short_code, expires_at } => {
            let is_second_factor = login_page::is_second_factor(&anybody);
            let unsent = if is_second_factor { "second-factor.unsent" } else { "login-scan.named" };
            let named = begun.was_named.then_some(unsent);
            let codes = Codes {
                address,
                link: approvals::link(&anybody.app, begun.id, expires_at).to_string(),
                short_code: short_code.to_string(),
                note: if is_early { Some("number.early") } else { named },
            };
            login_page::show(&anybody, Scan::Shown(codes)).await
        }
    }
}

/// Whether the browser has got a session in another tab, or from this very login.
async fn has_logged_in_since(anybody: &Anybody, begun: &AppLogin) -> Result<bool, Problem> {
    let open = anybody.session().await?.filter(|_| !login_page::is_second_factor(anybody));
    Ok(open.is_some_and(|session| Some(session.id) != begun.session))
}

fn over(page: Page) -> Response {
    page.notice(
        StatusCode::FORBIDDEN,
        "approval-over",
        Action::link("action-log-in-again", "/login"),
    )
}

/// The QR code of this moment.
pub async fn qr_code(anybody: Anybody, Id(step): Id<String>) -> Answer {
    let begun = read(&anybody, &step)?.filter(|begun| anybody.app.now() < begun.at + SCAN_LASTS);
    let id = begun.ok_or(Problem::NotFound)?.id;
    Ok(qr::picture(&approvals::qr_code(&anybody.app, id).to_string()))
}

/// What `watch.js` asks. It is a long poll if it names the stage that the page shows.
pub async fn stage(
    anybody: Anybody,
    Id(step): Id<String>,
    Extension(watcher): Extension<Watcher<NextState>>,
    RawQuery(query): RawQuery,
) -> Result<&'static str, Problem> {
    let Some(begun) = read(&anybody, &step)? else { return Ok("over") };
    let before = stage_name(&anybody, &begun).await?;
    if before == "over" || query_value(query.as_deref(), "shown") != Some(before) {
        return Ok(before);
    }
    let is_unscanned = before == "unscanned";
    let time_left = (begun.at + SCAN_LASTS).since(anybody.app.now());
    let limit = if is_unscanned { LONG_POLL.min(time_left) } else { LONG_POLL };
    watcher.wait(NextState { id: begun.id, is_unscanned }, limit).await;
    stage_name(&anybody, &begun).await
}

async fn stage_name(anybody: &Anybody, begun: &AppLogin) -> Result<&'static str, Problem> {
    Ok(match stage_of(anybody, begun.id).await? {
        Stage::Unscanned { .. } if !has_logged_in_since(anybody, begun).await? => "unscanned",
        Stage::Scanned | Stage::Prompted { .. } => "waiting",
        _ => "over",
    })
}
