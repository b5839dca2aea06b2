//! One address for an activation, which always shows the step that it has come to.

use askama::Template;
use axum::Extension;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use cardpass_domain::cards;
use cardpass_domain::credentials;
use cardpass_domain::credentials::activation::{self, Activation, NextStage, State, Typed};
use cardpass_domain::ids::ActivationId;
use cardpass_domain::login::session;
use cardpass_domain::long_poll::Watcher;
use cardpass_domain::mail::Delivery;
use cardpass_protocol::CredentialId;
use serde::Deserialize;

use super::change_phone;
use super::delivery::await_delivery;
use super::visitor::{LoggedIn, Posted};
use crate::http::LONG_POLL;
use crate::http::query_value;
use crate::pages::{Action, Answer, Id, Page, Problem, go_to, render};

/// The most of a mistyped code that is shown again.
const MAX_ECHO: usize = 32;

/// The form of any step.
#[derive(Deserialize)]
pub struct Form {
    step: Step,
    #[serde(default)]
    code: String,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
enum Step {
    EmailCode,
    Resend,
    Renew,
    FirstCode,
}

/// A code that was not accepted, to be shown again with its message.
#[derive(Clone, Copy)]
struct WrongCode<'a> {
    message: &'a str,
    typed: &'a str,
}

#[derive(Template)]
#[template(path = "email_code.html")]
struct EmailCode {
    page: Page,
    address: String,
    typed: String,
    delivery: Delivery,
    can_repeat: bool,
    start: String,
}

#[derive(Template)]
#[template(path = "qr.html")]
struct Scan {
    page: Page,
    address: String,
    link: String,
    can_repeat: bool,
    start: String,
}

#[derive(Template)]
#[template(path = "first_code.html")]
struct FirstCode {
    page: Page,
    address: String,
    typed: String,
    can_repeat: bool,
    start: String,
}

/// The path of an activation's page.
pub fn address(id: ActivationId) -> String {
    format!("/activations/{id}")
}

/// The person's own activation.
pub async fn find(me: &LoggedIn, id: ActivationId) -> Result<Activation, Problem> {
    activation::find(&mut me.read(), id, me.person.id).await?.ok_or(Problem::NotFound)
}

/// Shows the current step.
pub async fn get(me: LoggedIn, Id(id): Id<ActivationId>) -> Answer {
    show(&me, &find(&me, id).await?, None).await
}

/// What `watch.js` asks. It is a long poll if it names the stage that the page shows.
pub async fn stage(
    me: LoggedIn,
    Id(id): Id<ActivationId>,
    Extension(watcher): Extension<Watcher<NextStage>>,
    RawQuery(query): RawQuery,
) -> Result<&'static str, Problem> {
    let activation = find(&me, id).await?.id;
    if let Some(shown) = query_value(query.as_deref(), "shown").and_then(|name| name.parse().ok()) {
        watcher.wait(NextStage { activation, shown }, LONG_POLL).await;
    }
    Ok(activation::stage(&mut me.read(), activation).await?.name())
}

/// Takes a step, and shows its mistake or leads to the next.
pub async fn post(Id(id): Id<ActivationId>, Posted(me, form): Posted<Form>) -> Answer {
    let mistake = take_step(&me, id, &form).await?;
    let activation = find(&me, id).await?;
    match (&activation.state, form.step, mistake) {
        (State::Mailed { .. }, Step::EmailCode, Some(message))
        | (State::Claimed { .. }, Step::FirstCode, Some(message)) => {
            let page =
                show(&me, &activation, Some(WrongCode { message, typed: &form.code })).await?;
            Ok((StatusCode::UNPROCESSABLE_ENTITY, page).into_response())
        }
        (State::Confirmed { credential }, Step::FirstCode, _) => {
            go_to(&after_activation(&me, *credential, activation.replaces).await?)
        }
        _ => go_to(&address(id)),
    }
}

/// The phone that was replaced may be there still, or may have taken this session with it.
async fn after_activation(
    me: &LoggedIn,
    new: CredentialId,
    old: Option<CredentialId>,
) -> Result<String, Problem> {
    let phones = credentials::active(&mut me.read(), me.person.id).await?;
    if !session::is_open(&mut me.read(), me.session.id).await? {
        return Ok("/done/phone-replaced".into());
    }
    Ok(match phones.iter().find(|phone| Some(phone.id) == old) {
        Some(old) => format!("/phones/{}/replaced", old.id),
        None => format!("/phones?activated={new}"),
    })
}

/// Returns the message for a mistake, if there was one.
async fn take_step(
    me: &LoggedIn,
    id: ActivationId,
    form: &Form,
) -> Result<Option<&'static str>, Problem> {
    if matches!(form.step, Step::FirstCode) {
        cards::ask_again(&me.app, me.session.card).await?;
    }
    let mut change = me.begin().await?;
    let session = &me.session;
    let mistake = match (form.step, form.code.parse()) {
        (Step::Resend, _) => {
            activation::resend(&mut change, session, id).await?;
            None
        }
        (Step::Renew, _) => {
            activation::renew(&mut change, session, id).await?;
            None
        }
        (Step::EmailCode, Err(_)) => Some("email-code.malformed"),
        (Step::FirstCode, Err(_)) => Some("first-code.malformed"),
        (Step::EmailCode, Ok(code)) => {
            let typed = activation::enter_mailed_code(&mut change, session, id, code).await?;
            (typed != Typed::Settled).then_some("email-code.wrong")
        }
        (Step::FirstCode, Ok(code)) => {
            match credentials::confirm_phone(&mut change, session, id, code).await? {
                Typed::Settled => None,
                Typed::Wrong => Some("first-code.wrong"),
                Typed::Late => Some("first-code.late"),
            }
        }
    };
    change.commit().await?;
    Ok(mistake)
}

async fn show(me: &LoggedIn, activation: &Activation, wrong: Option<WrongCode<'_>>) -> Answer {
    let address = address(activation.id);
    let mut page = me.page().with_count("tries", activation.tries_left());
    if let Some(wrong) = wrong {
        page.add_mistake("code", wrong.message);
    }
    // A replacement begins again as a replacement.
    let start = match activation.replaces {
        Some(old) if change_phone::find(me, old).await.is_ok() => format!("/phones/{old}/replace"),
        _ => "/activate".to_owned(),
    };
    let dead_end = |page: Page, message: &str| {
        page.notice(StatusCode::OK, message, Action::link("action-start-again", &start))
    };
    page.here = Some(address.clone());
    let typed = wrong.map_or("", |wrong| wrong.typed).chars().take(MAX_ECHO).collect();
    let can_repeat = activation.can_repeat();
    Ok(match &activation.state {
        State::Confirmed { credential } => {
            let page = page.with("phone", phone_name(me, *credential).await?);
            page.notice(StatusCode::OK, "activation-done", Action::link("action-phones", "/phones"))
        }
        State::Cancelled { why } => dead_end(page, &format!("cancelled-{}", why.name())),
        _ if activation.session != me.session.id => dead_end(page, "activation-elsewhere"),
        _ if activation.has_expired(me.app.now()) => expired(page, activation, start),
        State::Mailed { mail, .. } => {
            let email = me.person.confirmed_email().map_or("", |email| email.as_str());
            let delivery = await_delivery(me, *mail).await?;
            let page = page.with("email", email).with("delivery", delivery);
            render(&EmailCode { page, address, typed, delivery, can_repeat, start })
        }
        State::Offered { offer, .. } => {
            render(&Scan { page, address, link: offer.link().to_string(), can_repeat, start })
        }
        State::Claimed { credential, .. } => {
            let page = page.with("phone", phone_name(me, *credential).await?);
            render(&FirstCode { page, address, typed, can_repeat, start })
        }
    })
}

fn expired(page: Page, activation: &Activation, start: String) -> Response {
    let (message, label, step) = match activation.state {
        State::Mailed { .. } => ("expired-mail", "action-resend", "resend"),
        _ => ("expired-qr", "action-renew", "renew"),
    };
    let action = if activation.can_repeat() {
        Action::post(label, address(activation.id), step)
    } else {
        Action::link("action-start-again", start)
    };
    page.notice(StatusCode::OK, message, action)
}

async fn phone_name(me: &LoggedIn, id: CredentialId) -> Result<String, Problem> {
    Ok(credentials::find(&mut me.read(), id).await?.ok_or(Problem::NotFound)?.phone.name)
}
