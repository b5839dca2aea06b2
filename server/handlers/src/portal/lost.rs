//! Suspending lost phones without the card: by the password alone, or by a mailed link.

use std::time::Duration;

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use cardpass_domain::credentials;
use cardpass_domain::login::recovery::{self, Lost};
use cardpass_domain::people::one_time_token::{self, Purpose};
use cardpass_domain::token::Token;
use cardpass_store::Result;
use serde::Deserialize;
use tokio::time::{Instant, sleep_until};

use super::password_login::Credentials;
use super::visitor::{Anybody, Sent};
use crate::pages::{Action, Answer, Field, Id, Page, Question, go_to, render};

/// Queueing a mail takes less, so the time of the answer does not tell whether there was one.
pub const ANSWER_AFTER: Duration = Duration::from_millis(250);

#[derive(Template)]
#[template(path = "lost.html")]
struct Ways {
    page: Page,
}

#[derive(Deserialize)]
pub struct Name {
    pub username: String,
}

pub async fn choose(anybody: Anybody) -> Response {
    render(&Ways { page: anybody.framed().await })
}

fn password_question(page: Page, username: &str) -> Question {
    let question = Question::new(page, "lost-password", "/lost/password").drastic();
    question
        .field(Field::username(username))
        .field(Field::password())
        .link("lost.by-mail", "/lost/mail")
}

pub async fn get_password(page: Page) -> Question {
    password_question(page, "")
}

pub async fn post_password(Sent(anybody, form): Sent<Credentials>) -> Answer {
    match form.show(&anybody).await? {
        Ok(shown) => credentials::report_loss_by_password(shown).await?,
        Err((field, why)) => {
            return Ok(password_question(anybody.page, &form.username)
                .mistake(field, why)
                .into_response());
        }
    }
    go_to("/done/phones-suspended")
}

fn mail_question(page: Page, username: &str) -> Question {
    let question = Question::new(page, "lost-mail", "/lost/mail").field(Field::username(username));
    question.link("lost.by-password", "/lost/password")
}

pub async fn get_mail(page: Page) -> Question {
    mail_question(page, "")
}

pub async fn post_mail(Sent(anybody, name): Sent<Name>) -> Answer {
    mail_link(anybody, name, Lost::Phone, mail_question).await
}

/// The answer is the same whoever was named.
pub async fn mail_link(
    anybody: Anybody,
    name: Name,
    lost: Lost,
    question: fn(Page, &str) -> Question,
) -> Answer {
    if name.username.trim().is_empty() {
        return Ok(question(anybody.page, "")
            .mistake("username", "mistake-username")
            .into_response());
    }
    let (due, mut change) = (Instant::now() + ANSWER_AFTER, anybody.begin().await?);
    recovery::mail_link(&mut change, &name.username, lost).await?;
    change.commit().await?;
    sleep_until(due).await;
    go_to("/done/link-mailed")
}

/// Only asks, since mail scanners open links too.
pub async fn get_link(anybody: Anybody, Id(link): Id<String>) -> Answer {
    Ok(match live_pass(&anybody, &link, Purpose::ReportLoss).await? {
        Some(_) => {
            let question = Question::new(anybody.page, "not-me", format!("/not-me/{link}"));
            question.drastic().link("not-me.keep", "/").into_response()
        }
        None => link_is_unusable(anybody.page, "/lost/mail"),
    })
}

pub async fn post_link(Id(link): Id<String>, Sent(anybody, _): Sent) -> Answer {
    if let Some(token) = Token::parse(&link) {
        let mut change = anybody.begin().await?;
        if credentials::report_loss_by_link(&mut change, &token).await? {
            change.commit().await?;
            return go_to("/done/phones-suspended");
        }
    }
    Ok(link_is_unusable(anybody.page, "/lost/mail"))
}

/// The token in a link, if it is still good for this purpose.
pub async fn live_pass(anybody: &Anybody, link: &str, purpose: Purpose) -> Result<Option<Token>> {
    let Some(token) = Token::parse(link) else { return Ok(None) };
    Ok(one_time_token::find(&mut anybody.app.read(), &token, purpose).await?.map(|_| token))
}

pub fn link_is_unusable(page: Page, anew: &str) -> Response {
    page.notice(StatusCode::GONE, "link-unusable", Action::link("action-new-link", anew))
}
