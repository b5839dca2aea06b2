//! Logging in with the password, and then a code from the app.

use axum::Extension;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use cardpass_domain::diagnosis::{self, Cause};
use cardpass_domain::login::password::{self, CodeRefusal, PasswordShown};
use cardpass_domain::people::one_time_token::{self, Purpose};
use cardpass_domain::people::password::Password;
use cardpass_domain::token::Token;
use cardpass_domain::verification::{Reason, Verifier};
use cardpass_store::Result;
use serde::Deserialize;

use super::login;
use super::visitor::{Anybody, Sent};
use crate::pages::cookies::BROWSER;
use crate::pages::{Action, Answer, Field, Id, Mistake, Page, Question, go_to, login_step};

const ADDRESS: &str = "/login/password";
const CODE_ADDRESS: &str = "/login/code/";

/// A name and a password.
#[derive(Deserialize)]
pub struct Credentials {
    /// A user name or a national id.
    pub username: String,
    password: String,
}

/// A form with a code.
#[derive(Deserialize)]
pub struct CodeForm {
    /// The code, as it was typed.
    pub code: String,
}

impl Credentials {
    /// Checks the password, and returns the proof of that or the mistake to show.
    pub async fn show(&self, from: &Anybody) -> Result<Result<PasswordShown, Mistake>> {
        if self.username.trim().is_empty() {
            return Ok(Err(Mistake("username", "mistake-username")));
        }
        if self.password.is_empty() {
            return Ok(Err(Mistake("password", "mistake-password")));
        }
        let typed = Password::new(self.password.clone());
        let shown = password::show(&from.app, &self.username, &typed, from.client.address).await?;
        Ok(shown.ok_or(Mistake("password", "mistake-credentials")))
    }
}

fn question(page: Page, username: &str) -> Question {
    let question = Question::new(page, "password-login", ADDRESS);
    let question = question.field(Field::username(username)).field(Field::password());
    question
        .link("action-forgot", "/reset")
        .link("action-lost", "/lost")
        .link("action-other-way", "/login")
}

/// Asks for the name and the password.
pub async fn get(page: Page) -> Question {
    question(page, "")
}

/// Checks the password, and leads on to the code.
pub async fn post(Sent(anybody, form): Sent<Credentials>) -> Answer {
    Ok(match form.show(&anybody).await? {
        Ok(shown) => {
            let token = shown.go_on_to_code().await?;
            let browser = BROWSER.read_or_generate(&anybody.headers);
            let step = login_step::write(&anybody.app, &browser, &token.expose());
            let address = anybody.page.link(&format!("{CODE_ADDRESS}{step}"));
            ([BROWSER.set(&browser)], Redirect::to(&address)).into_response()
        }
        Err(Mistake(field, why)) => {
            question(anybody.page, &form.username).mistake(field, why).into_response()
        }
    })
}

/// The token that the right password has earned, if it was typed in this browser.
fn token_in(anybody: &Anybody, step: &str) -> Option<Token> {
    Token::parse(&login_step::read::<String>(&anybody.app, &anybody.headers, step)?)
}

fn code_question(page: Page, step: &str, typed: &str) -> Question {
    let question = Question::new(page, "login-code", format!("{CODE_ADDRESS}{step}"));
    let question = question.field(Field::code(typed));
    question.link("code-trouble", "/help#code").link("action-lost", "/lost")
}

/// Asks for the app's code.
pub async fn get_code(anybody: Anybody, Id(step): Id<String>) -> Answer {
    let Some(token) = token_in(&anybody, &step) else { return go_to(&anybody.page.link(ADDRESS)) };
    match one_time_token::find(&mut anybody.app.read(), &token, Purpose::SecondStep).await? {
        Some(_) => Ok(code_question(anybody.page, &step, "").into_response()),
        None => is_over(anybody.page),
    }
}

/// The step after the password has run out, or has been taken.
fn is_over(page: Page) -> Answer {
    let again = Action::link("action-log-in-again", ADDRESS);
    Ok(page.notice(StatusCode::GONE, "login-step-over", again))
}

/// Checks the code, and logs the person in.
pub async fn post_code(
    Extension(verifier): Extension<Verifier>,
    Id(step): Id<String>,
    Sent(anybody, form): Sent<CodeForm>,
) -> Answer {
    let Some(token) = token_in(&anybody, &step) else { return go_to(&anybody.page.link(ADDRESS)) };
    let code = form.code.parse().ok();
    match password::finish(&anybody.app, &verifier, &token, code, anybody.client.clone()).await? {
        Ok((change, login)) => login::enter(&anybody, change, login).await,
        Err(CodeRefusal::Refused(reason)) => {
            let question = |page| code_question(page, &step, &form.code);
            explain(anybody, &token, Purpose::SecondStep, reason, question).await
        }
        Err(CodeRefusal::NoToken) => is_over(anybody.page),
    }
}

/// Why some or all phones of a token's person do not work, if any do not.
async fn stopped_phones(
    anybody: &Anybody,
    token: &Token,
    purpose: Purpose,
) -> Result<Option<Cause>> {
    let conn = &mut anybody.app.read();
    let Some(found) = one_time_token::find(conn, token, purpose).await? else { return Ok(None) };
    diagnosis::stopped_phones(conn, found.person).await
}

/// Answers a refused code: with the question again, or with a notice if no other code would be
/// accepted either.
pub async fn explain(
    anybody: Anybody,
    token: &Token,
    purpose: Purpose,
    reason: Reason,
    question: impl FnOnce(Page) -> Question,
) -> Answer {
    let stopped = stopped_phones(&anybody, token, purpose).await?;
    let page = anybody.page;
    let card = Action::link("action-log-in", "/login/card");
    Ok(match reason {
        Reason::Throttled { retry_after } => {
            let page = page.with_count("minutes", retry_after.div_ceil(60) as u32);
            page.notice(StatusCode::FORBIDDEN, "code-throttled", card)
        }
        Reason::Blocked => page.notice(StatusCode::FORBIDDEN, "code-blocked", card),
        Reason::NoCredential | Reason::LevelTooLow => {
            let page = page.with("why", stopped.unwrap_or(Cause::PhoneSuspended));
            page.notice(StatusCode::FORBIDDEN, "code-no-phone", card)
        }
        Reason::WrongCode if stopped.is_some() => {
            question(page).mistake("code", "mistake-code.suspended").into_response()
        }
        Reason::Malformed | Reason::Replayed | Reason::Expired | Reason::WrongCode => {
            question(page)
                .mistake("code", &format!("mistake-code.{}", reason.name()))
                .into_response()
        }
    })
}
