//! Logging in with the password, and then a code from the app.

use axum::Extension;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::login::password::{self, CodeRefusal, PasswordShown};
use cardpass_domain::people::password::Password;
use cardpass_domain::verification::{Reason, Verifier};
use cardpass_store::Result;
use serde::Deserialize;

use super::login;
use super::visitor::{Anybody, Sent};
use crate::pages::cookies::SECOND_STEP;
use crate::pages::{Action, Answer, Field, Page, Question, go_to, next};

const ADDRESS: &str = "/login/password";

#[derive(Deserialize)]
pub struct Credentials {
    pub username: String,
    password: String,
}

#[derive(Deserialize)]
pub struct CodeForm {
    pub code: String,
}

impl Credentials {
    /// The proof, or the field and the message of the mistake.
    pub async fn show(
        &self,
        from: &Anybody,
    ) -> Result<Result<PasswordShown, (&'static str, &'static str)>> {
        if self.username.trim().is_empty() {
            return Ok(Err(("username", "mistake-username")));
        } else if self.password.is_empty() {
            return Ok(Err(("password", "mistake-password")));
        }
        let typed = (self.username.as_str(), &Password::new(self.password.clone()));
        let shown = password::show(&from.app, typed.0, typed.1, from.client.address).await?;
        Ok(shown.ok_or(("password", "mistake-credentials")))
    }
}

fn question(page: Page, username: &str) -> Question {
    let question = Question::new(page, "password-login", ADDRESS);
    let question = question.field(Field::username(username)).field(Field::password());
    question
        .link("action-forgot", "/reset")
        .link("action-lost", "/lost")
        .link("action-log-in", "/login/card")
}

pub async fn get(anybody: Anybody, RawQuery(query): RawQuery) -> Response {
    (next::note(&anybody.headers, query.as_deref()), question(anybody.page, "")).into_response()
}

pub async fn post(Sent(anybody, form): Sent<Credentials>) -> Answer {
    Ok(match form.show(&anybody).await? {
        Ok(shown) => {
            let pass = shown.go_on_to_code().await?;
            ([SECOND_STEP.set(&pass)], Redirect::to("/login/code")).into_response()
        }
        Err((field, why)) => {
            question(anybody.page, &form.username).mistake(field, why).into_response()
        }
    })
}

fn code_question(page: Page, typed: &str) -> Question {
    let question = Question::new(page, "login-code", "/login/code").field(Field::code(typed));
    question.link("code-trouble", "/help#code").link("action-lost", "/lost")
}

pub async fn get_code(anybody: Anybody) -> Answer {
    match SECOND_STEP.read(&anybody.headers) {
        Some(_) => Ok(code_question(anybody.page, "").into_response()),
        None => go_to(ADDRESS),
    }
}

pub async fn post_code(
    Extension(verifier): Extension<Verifier>,
    Sent(anybody, form): Sent<CodeForm>,
) -> Answer {
    let Some(pass) = SECOND_STEP.read(&anybody.headers) else { return go_to(ADDRESS) };
    let (doors, client) = ((&anybody.app, &verifier), anybody.client.clone());
    match password::finish(doors.0, doors.1, &pass, form.code.parse().ok(), client).await? {
        Ok((change, login)) => login::enter(&anybody, change, login).await,
        Err(CodeRefusal::Refused(reason)) => {
            Ok(explain(anybody.page, reason, |page| code_question(page, &form.code)))
        }
        Err(_) => {
            let again = Action::link("action-log-in-again", ADDRESS);
            Ok(anybody.page.notice(StatusCode::FORBIDDEN, "login-not-finished", again))
        }
    }
}

/// The question again, or a dead end where no other code would do.
pub fn explain(page: Page, reason: Reason, question: impl FnOnce(Page) -> Question) -> Response {
    let card = Action::link("action-log-in", "/login/card");
    match reason {
        Reason::Throttled { retry_after } => {
            let page = page.with_count("minutes", retry_after.div_ceil(60) as u32);
            page.notice(StatusCode::FORBIDDEN, "code-throttled", card)
        }
        Reason::Blocked => page.notice(StatusCode::FORBIDDEN, "code-blocked", card),
        Reason::NoCredential | Reason::LevelTooLow => {
            page.notice(StatusCode::FORBIDDEN, "code-no-phone", card)
        }
        Reason::Malformed | Reason::Replayed | Reason::Expired | Reason::WrongCode => {
            question(page)
                .mistake("code", &format!("mistake-code.{}", reason.name()))
                .into_response()
        }
    }
}
