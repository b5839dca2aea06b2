//! Logging out at a party's request. The person is asked, unless the party shows this session.

use axum::body::Body;
use axum::extract::RawQuery;
use axum::http::Method;
use axum::response::IntoResponse;
use cardpass_domain::sso::Logout;

use super::login;
use super::sso_login::{parameters, ran_out, refuse};
use super::visitor::{Anybody, LoggedIn, Posted};
use crate::pages::{Answer, Id, Problem, Question, go_to};

const LEAVE: &str = "/oidc/leave/";

/// Checks a party's request, and redirects to the address that carries it from then on.
pub async fn begin(
    anybody: Anybody,
    method: Method,
    RawQuery(query): RawQuery,
    body: Body,
) -> Answer {
    let given = parameters(&anybody, method, query, body).await?;
    let conn = &mut anybody.app.read();
    match Logout::read(conn, &given).await? {
        Ok(logout) => go_to(&format!("{LEAVE}{}", logout.to_text(conn))),
        Err(invalid) => Ok(refuse(&anybody, invalid)),
    }
}

/// Asks the person, or logs out at once if the party has named this session.
pub async fn get(anybody: Anybody, Id(text): Id<String>) -> Answer {
    let Some(logout) = Logout::resume(&anybody.app.read(), &text) else {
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

/// Logs out, and returns to the party.
pub async fn post(
    anybody: Anybody,
    Id(text): Id<String>,
    posted: Result<Posted, Problem>,
) -> Answer {
    let logout = Logout::resume(&anybody.app.read(), &text);
    leave(login::sender(posted)?, logout).await
}

async fn leave(me: Option<LoggedIn>, logout: Option<Logout>) -> Answer {
    let back = logout.and_then(|logout| logout.back).map(|back| back.address(&[]));
    login::leave(me, back.as_deref().unwrap_or(login::LOGGED_OUT)).await
}
