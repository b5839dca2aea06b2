//! Suspending lost phones without the card: by the password alone, or by a mailed link.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use cardpass_domain::credentials::{self, LossReported};
use cardpass_domain::login::recovery::Lost;
use cardpass_domain::people::one_time_token::Purpose;
use cardpass_domain::token::Token;

use super::mailed_link::{Name, link_is_unusable, live_token, mail_link};
use super::password_login::Credentials;
use super::visitor::{Anybody, Sent};
use crate::pages::{Action, Answer, Field, Id, Mistake, Page, Question, go_to, render};

#[derive(Template)]
#[template(path = "lost.html")]
struct Ways {
    page: Page,
}

/// Shows the ways to report a loss.
pub async fn choose(anybody: Anybody) -> Response {
    render(&Ways { page: anybody.framed().await })
}

/// Says what to do about a misused phone, password or card.
pub async fn not_me(anybody: Anybody) -> Response {
    let actions =
        Action::link("misuse.suspend", "/lost").or("account.change-password", "/account/password");
    anybody.framed().await.notice(StatusCode::OK, "misuse", actions)
}

fn result_of(reported: LossReported) -> &'static str {
    match reported {
        LossReported::Suspended => "/done/phones-suspended",
        LossReported::NoPhone => "/done/no-phone-to-suspend",
    }
}

fn password_question(page: Page, username: &str) -> Question {
    let question = Question::new(page, "lost-password", "/lost/password").drastic();
    question
        .field(Field::username(username))
        .field(Field::password())
        .link("lost.by-mail", "/lost/mail")
}

/// Asks for the name and the password.
pub async fn get_password(page: Page) -> Question {
    password_question(page, "")
}

/// Suspends the phones if the password is right.
pub async fn post_password(Sent(anybody, form): Sent<Credentials>) -> Answer {
    let reported = match form.show(&anybody).await? {
        Ok(shown) => credentials::report_loss_by_password(shown).await?,
        Err(Mistake(field, why)) => {
            return Ok(password_question(anybody.page, &form.username)
                .mistake(field, why)
                .into_response());
        }
    };
    go_to(&anybody.page.destination.carry(result_of(reported)))
}

fn mail_question(page: Page, username: &str) -> Question {
    let question = Question::new(page, "lost-mail", "/lost/mail").field(Field::username(username));
    question.link("lost.by-password", "/lost/password")
}

/// Asks whom to mail a link.
pub async fn get_mail(page: Page) -> Question {
    mail_question(page, "")
}

/// Mails the link.
pub async fn post_mail(Sent(anybody, name): Sent<Name>) -> Answer {
    mail_link(anybody, name, Lost::Phone, mail_question).await
}

/// Asks whether to suspend the phones. Opening the link changes nothing, since mail scanners open
/// links too.
pub async fn get_link(anybody: Anybody, Id(link): Id<String>) -> Answer {
    Ok(match live_token(&anybody, &link, Purpose::ReportLoss).await? {
        Some(_) => {
            let question = Question::new(anybody.page, "not-me", format!("/not-me/{link}"));
            question.drastic().link("not-me.keep", "/").into_response()
        }
        None => link_is_unusable(anybody.page, "/lost/mail"),
    })
}

/// Suspends the phones of the link's owner.
pub async fn post_link(Id(link): Id<String>, Sent(anybody, _): Sent) -> Answer {
    if let Some(token) = Token::parse(&link) {
        let mut change = anybody.begin().await?;
        if let Some(reported) = credentials::report_loss_by_link(&mut change, &token).await? {
            change.commit().await?;
            return go_to(result_of(reported));
        }
    }
    Ok(link_is_unusable(anybody.page, "/lost/mail"))
}
