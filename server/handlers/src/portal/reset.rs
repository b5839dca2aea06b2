//! A forgotten password: a mailed link, a code from the app, and the new password.

use axum::Extension;
use axum::response::IntoResponse;
use cardpass_domain::login::password::CodeRefusal;
use cardpass_domain::login::recovery::{self, Lost};
use cardpass_domain::people::one_time_token::Purpose;
use cardpass_domain::verification::Verifier;

use super::mailed_link::{Name, link_is_unusable, live_token, mail_link};
use super::password;
use super::password_login::{CodeForm, explain};
use super::visitor::{Anybody, Sent};
use crate::pages::{Answer, Field, Id, Page, Question, go_to};

fn question(page: Page, username: &str) -> Question {
    let question = Question::new(page, "reset", "/reset").field(Field::username(username));
    question.link("reset.by-card", "/login/card?next=/account/password")
}

/// Asks whose password is forgotten.
pub async fn get(page: Page) -> Question {
    question(page, "")
}

/// Mails the link.
pub async fn post(Sent(anybody, name): Sent<Name>) -> Answer {
    mail_link(anybody, name, Lost::Password, question).await
}

fn code_question(page: Page, link: &str, typed: &str) -> Question {
    let question = Question::new(page, "reset-code", format!("/reset/{link}"));
    question.field(Field::code(typed)).link("reset.by-card", "/login/card?next=/account/password")
}

/// Where the link leads. It asks for the app's code.
pub async fn get_code(anybody: Anybody, Id(link): Id<String>) -> Answer {
    Ok(match live_token(&anybody, &link, Purpose::Reset).await? {
        Some(_) => code_question(anybody.page, &link, "").into_response(),
        None => link_is_unusable(anybody.page, "/reset"),
    })
}

/// Checks the code, and leads on to the new password.
pub async fn post_code(
    Extension(verifier): Extension<Verifier>,
    Id(link): Id<String>,
    Sent(anybody, form): Sent<CodeForm>,
) -> Answer {
    let Some(token) = live_token(&anybody, &link, Purpose::Reset).await? else {
        return Ok(link_is_unusable(anybody.page, "/reset"));
    };
    let code = form.code.parse().ok();
    let address = anybody.client.address;
    match recovery::show_code_for_reset(&anybody.app, &verifier, &token, code, address).await? {
        Ok(next_token) => go_to(&format!("/new-password/{}", next_token.expose())),
        Err(CodeRefusal::Refused(reason)) => {
            let question = |page| code_question(page, &link, &form.code);
            explain(anybody, &token, Purpose::Reset, reason, question).await
        }
        Err(_) => Ok(link_is_unusable(anybody.page, "/reset")),
    }
}

fn password_question(anybody: &Anybody, link: &str) -> Question {
    let page = anybody.page.clone().with("why", "wish");
    let action = format!("/new-password/{link}");
    password::question(page, anybody.app.settings(), "set-password", &action)
}

/// Asks for the new password.
pub async fn get_password(anybody: Anybody, Id(link): Id<String>) -> Answer {
    Ok(match live_token(&anybody, &link, Purpose::NewPassword).await? {
        Some(_) => password_question(&anybody, &link).into_response(),
        None => link_is_unusable(anybody.page, "/reset"),
    })
}

/// Stores the new password.
pub async fn post_password(
    Id(link): Id<String>,
    Sent(anybody, form): Sent<password::Form>,
) -> Answer {
    let Some(token) = live_token(&anybody, &link, Purpose::NewPassword).await? else {
        return Ok(link_is_unusable(anybody.page, "/reset"));
    };
    let question = password_question(&anybody, &link);
    let Some(typed) = form.password() else { return password::refuse(question, None) };
    match recovery::reset(&anybody.app, &token, &typed, anybody.client.address).await? {
        Some(Ok(())) => go_to("/done/password-reset"),
        Some(Err(flaw)) => password::refuse(question, Some(flaw)),
        None => Ok(link_is_unusable(anybody.page, "/reset")),
    }
}
