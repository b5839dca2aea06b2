//! Logging out at a party's request. The person is asked, unless the party shows this session.

use axum::body::Body;
use axum::extract::RawQuery;
use axum::http::Method;
use axum::response::{AppendHeaders, IntoResponse, Redirect};

use super::sign_on::{parameters, ran_out, refuse};
use super::visitor::{Anybody, LoggedIn, Posted};
use super::{Answer, go_to};
use crate::doors::cookies::{BROWSER, SESSION};
use crate::doors::pages::{Id, Problem, Question};
use crate::login;
use crate::sso::Logout;

const LEAVE: &str = "/oidc/leave/";

pub async fn begin(
    anybody: Anybody,
    method: Method,
    RawQuery(query): RawQuery,
    body: Body,
) -> Answer {
    let (given, view) = (parameters(method, query, body).await?, &mut anybody.instance.read());
    match Logout::read(view, &given).await? {
        Ok(logout) => go_to(&format!("{LEAVE}{}", logout.to_text(view))),
        Err(invalid) => Ok(refuse(&anybody, invalid)),
    }
}

pub async fn get(anybody: Anybody, Id(text): Id<String>) -> Answer {
    let Some(logout) = Logout::resume(&anybody.instance.read(), &text) else {
        return Ok(ran_out(anybody.page));
    };
    match anybody.maybe_logged_in().await? {
        Some(me) if !logout.is_about(&me.read(), &me.session) => {
            let question = Question::new(me.page(), "sso-logout", format!("{LEAVE}{text}"));
            Ok(question.link("sso-logout.stay", "/phones").into_response())
        }
        me => leave(me, Some(logout)).await,
    }
}

pub async fn post(
    anybody: Anybody,
    Id(text): Id<String>,
    posted: Result<Posted, Problem>,
) -> Answer {
    let logout = Logout::resume(&anybody.instance.read(), &text);
    match posted {
        Ok(Posted(me, _)) => leave(Some(me), logout).await,
        Err(Problem::NotLoggedIn) => leave(None, logout).await,
        Err(problem) => Err(problem),
    }
}

async fn leave(me: Option<LoggedIn>, logout: Option<Logout>) -> Answer {
    if let Some(me) = &me {
        let mut change = me.begin().await?;
        login::log_out(&mut change, &me.session).await?;
        change.commit().await?;
    }
    let address =
        logout.and_then(|it| it.back).map_or("/logged-out".into(), |back| back.address(&[]));
    Ok((me.map(|_| AppendHeaders([SESSION.clear(), BROWSER.clear()])), Redirect::to(&address))
        .into_response())
}
