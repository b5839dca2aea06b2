//! Logging in by approving in the app. The pages are the same whoever was named.

use askama::Template;
use axum::Extension;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::approvals::Settled;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::login::approval::{self, Begun, Stage};
use cardpass_domain::long_poll::Watcher;
use tokio::time::{Instant, sleep_until};

use super::mailed_link::{ANSWER_AFTER, Name};
use super::visitor::{Anybody, Sent};
use super::waiting::shown_stage;
use super::{login, sso_login};
use crate::http::LONG_POLL;
use crate::pages::{Action, Answer, Field, Page, Problem, Question, cookies, go_to, next, render};

const ADDRESS: &str = "/login/approval";
const NUMBER: &str = "/login/number";

#[derive(Template)]
#[template(path = "number.html")]
struct Number {
    page: Page,
    number: String,
    is_approved: bool,
    /// Whether the person went on before the app had approved.
    is_early: bool,
}

fn question(anybody: &Anybody) -> Result<Question, Problem> {
    if !anybody.app.settings().login.approval_login {
        return Err(Problem::NotFound);
    }
    Ok(Question::new(anybody.page.clone(), "approval-login", ADDRESS)
        .field(Field::username(""))
        .link("action-log-in", "/login/card")
        .link("action-log-in-password", "/login/password"))
}

/// Asks who is logging in.
pub async fn get(anybody: Anybody, RawQuery(query): RawQuery) -> Answer {
    Ok((next::note(&anybody.headers, query.as_deref()), question(&anybody)?).into_response())
}

/// Sends the approval request to that person's phones.
pub async fn post(Extension(pusher): Extension<Pusher>, Sent(anybody, form): Sent<Name>) -> Answer {
    let question = question(&anybody)?;
    let due = Instant::now() + ANSWER_AFTER;
    if form.username.trim().is_empty() {
        return Ok(question.mistake("username", "mistake-username").into_response());
    }
    let service = sso_login::waiting_party(&anybody).await?.map(|party| party.name);
    let begun =
        approval::begin(&anybody.app, &pusher, &form.username, &anybody.client, service.as_deref())
            .await?;
    sleep_until(due).await;
    Ok(([cookies::set_approval(&anybody.app, &begun)], Redirect::to(NUMBER)).into_response())
}

async fn begun(anybody: &Anybody) -> Result<Option<(Begun, Stage)>, Problem> {
    let cookie = cookies::approval(&anybody.app, &anybody.headers);
    let Some(begun) = cookie.filter(|_| anybody.app.settings().login.approval_login) else {
        return Ok(None);
    };
    let stage = begun.stage(&mut anybody.app.read()).await?;
    Ok(Some((begun, stage)))
}

fn show(page: Page, begun: Begun, stage: Stage, is_early: bool) -> Response {
    if stage == Stage::Over {
        let again = Action::link("action-log-in-again", ADDRESS)
            .or("action-log-in", "/login/card")
            .or("action-log-in-password", "/login/password");
        return page.notice(StatusCode::FORBIDDEN, "approval-over", again);
    }
    render(&Number { page, number: begun.number, is_approved: stage == Stage::Approved, is_early })
}

/// Shows the number to type into the app.
pub async fn get_number(anybody: Anybody) -> Answer {
    match begun(&anybody).await? {
        Some((begun, stage)) => Ok(show(anybody.page, begun, stage, false)),
        None => go_to(ADDRESS),
    }
}

/// What `watch.js` asks. It is a long poll if it names the stage that the page shows.
pub async fn stage(
    anybody: Anybody,
    Extension(watcher): Extension<Watcher<Settled>>,
    RawQuery(query): RawQuery,
) -> Result<&'static str, Problem> {
    if shown_stage(query.as_deref()).is_some()
        && let Some((begun, Stage::Waiting)) = begun(&anybody).await?
    {
        let limit = LONG_POLL.min(begun.time_left(anybody.app.now()));
        watcher.wait(Settled(begun.id()), limit).await;
    }
    match begun(&anybody).await? {
        Some((_, Stage::Waiting)) => Ok("waiting"),
        _ => Ok("over"),
    }
}

/// Logs the person in, if the app has approved.
pub async fn finish(Sent(anybody, _): Sent) -> Answer {
    let Some((begun, stage)) = begun(&anybody).await? else { return go_to(ADDRESS) };
    if stage != Stage::Approved {
        return Ok(show(anybody.page, begun, stage, true));
    }
    let mut change = anybody.begin().await?;
    match begun.finish(&mut change, anybody.client.clone()).await? {
        Some(login) => login::enter(&anybody, change, login).await,
        None => Ok(show(anybody.page, begun, Stage::Over, false)),
    }
}
