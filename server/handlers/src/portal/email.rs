//! Confirming or changing the e-mail address, and undoing a change.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use cardpass_domain::mail::Delivery;
use cardpass_domain::people::one_time_token::Purpose;
use cardpass_domain::people::{Email, email_change};
use cardpass_domain::token::Token;
use serde::Deserialize;

use super::delivery::await_delivery;
use super::mailed_link::live_token;
use super::password_login::CodeForm;
use super::visitor::{Anybody, LoggedIn, Posted, Sent};
use crate::pages::{Action, Answer, Destination, Field, Id, Page, Question, go_to};

const ADDRESS: &str = "/account/email";
const CODE_ADDRESS: &str = "/account/email/code";

/// The address to confirm.
#[derive(Deserialize)]
pub struct Form {
    email: String,
}

fn question(me: &LoggedIn, typed: &str) -> Question {
    let page = me.page();
    let is_applying = !matches!(page.destination, Destination::Home);
    let page = page.with("why", if is_applying { "applying" } else { "wish" });
    let question = Question::new(page, "new-email", ADDRESS).field(Field::email(typed));
    question.link("action-cancel", "/account")
}

/// Asks for the address.
pub async fn get(me: LoggedIn) -> Answer {
    me.fresh_by_card().await?;
    let unconfirmed =
        me.person.record.email.as_ref().filter(|_| me.person.confirmed_email().is_none());
    Ok(question(&me, unconfirmed.map_or("", Email::as_str)).into_response())
}

/// Mails a code to the address.
pub async fn post(Posted(me, form): Posted<Form>) -> Answer {
    let fresh = me.fresh_by_card().await?;
    let Ok(address) = form.email.parse() else {
        return Ok(question(&me, &form.email)
            .mistake("email", "new-email.malformed")
            .into_response());
    };
    let mut change = me.begin().await?;
    if !email_change::begin(&mut change, &fresh, &address).await? {
        let back = Action::link("action-account", "/account");
        return Ok(me.page().notice(StatusCode::TOO_MANY_REQUESTS, "too-often", back));
    }
    change.commit().await?;
    go_to(&me.page().link(CODE_ADDRESS))
}

async fn ask_for_code(me: &LoggedIn, typed: &str, mistake: Option<&str>) -> Answer {
    let Some(waiting) = email_change::unconfirmed(&mut me.read(), &me.session).await? else {
        let again = Action::link("action-start-again", ADDRESS).or("action-account", "/account");
        return Ok(me.page().notice(StatusCode::GONE, "address-code-ended", again));
    };
    let delivery = match waiting.mail {
        Some(mail) => await_delivery(me, mail).await?,
        None => Delivery::Queued,
    };
    let page =
        me.page().with("email", waiting.address.as_str()).with_count("tries", waiting.tries_left);
    let mut question = Question::new(page.with("delivery", delivery), "address-code", CODE_ADDRESS)
        .field(Field::code(typed))
        .link("address-code.again", ADDRESS);
    if let Some(message) = mistake {
        question = question.mistake("code", message);
    }
    Ok(question.into_response())
}

/// Asks for the mailed code.
pub async fn get_code(me: LoggedIn) -> Answer {
    ask_for_code(&me, "", None).await
}

/// Checks the code, and stores the address as confirmed.
pub async fn post_code(Posted(me, form): Posted<CodeForm>) -> Answer {
    let Ok(code) = form.code.parse() else {
        return ask_for_code(&me, &form.code, Some("email-code.malformed")).await;
    };
    let (mut change, people_lock) = me.begin_update().await?;
    let is_confirmed = email_change::confirm(&mut change, people_lock, &me.session, code).await?;
    change.commit().await?;
    if is_confirmed {
        return me.go_on("/account?done-email");
    }
    ask_for_code(&me, &form.code, Some("email-code.wrong")).await
}

/// Asks whether to undo a change of address. Opening the link changes nothing, since mail scanners
/// open links too.
pub async fn get_undo(anybody: Anybody, Id(link): Id<String>) -> Answer {
    Ok(match live_token(&anybody, &link, Purpose::UndoEmail).await? {
        Some(_) => {
            let question = Question::new(anybody.page, "undo", format!("/undo/{link}"));
            question.drastic().link("undo.keep", "/").into_response()
        }
        None => cannot_undo(anybody.page),
    })
}

/// Restores the earlier address.
pub async fn post_undo(Id(link): Id<String>, Sent(anybody, _): Sent) -> Answer {
    if let Some(token) = Token::parse(&link) {
        let mut change = anybody.begin().await?;
        if email_change::undo(&mut change, &token).await? {
            change.commit().await?;
            return go_to("/done/email-restored");
        }
    }
    Ok(cannot_undo(anybody.page))
}

fn cannot_undo(page: Page) -> Response {
    let card = Action::link("action-log-in", format!("/login/card?next={ADDRESS}"));
    page.notice(StatusCode::GONE, "undo-unusable", card)
}
