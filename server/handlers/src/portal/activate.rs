//! Asking to activate a phone: install the app, and declare sole control of it (M4, M8).

use askama::Template;
use axum::http::StatusCode;
use axum::response::Response;
use cardpass_domain::cards;
use cardpass_domain::credentials::activation::{self, BeginRefusal};
use cardpass_domain::login::session::Fresh;
use cardpass_protocol::CredentialId;

use super::change_phone;
use super::visitor::{LoggedIn, Posted};
use crate::pages::{Action, Answer, Id, Page, Problem, go_to, render};

#[derive(Template)]
#[template(path = "activate.html")]
struct Declaration {
    page: Page,
    action: String,
    /// The message about the phone that is to be replaced.
    replacing: Option<&'static str>,
}

async fn fresh(me: &LoggedIn) -> Result<Fresh<'_>, Problem> {
    me.require_ready().await?;
    if !me.app.settings().credentials.password_activates
        && me.session.fresh_by_card(&me.app).is_none()
    {
        return Err(Problem::LogInAgain { by_card: true });
    }
    me.only_fresh()
}

/// Shows the declaration for a new phone.
pub async fn get(me: LoggedIn) -> Answer {
    ask(&me, None).await
}

/// Shows the declaration for a phone that replaces another.
pub async fn get_replacing(me: LoggedIn, Id(old): Id<CredentialId>) -> Answer {
    ask(&me, Some(old)).await
}

async fn ask(me: &LoggedIn, replaces: Option<CredentialId>) -> Answer {
    fresh(me).await?;
    let is_allowed = activation::is_allowed(&mut me.read(), &me.person).await?;
    let Some(email) = me.person.confirmed_email().filter(|_| is_allowed) else {
        return Ok(refuse(me, StatusCode::FORBIDDEN, "cannot-activate"));
    };
    let page = me.page().with("email", email.as_str());
    let is_below_limit = activation::may_add_phone(&mut me.read(), me.person.id, None).await?;
    let Some(old) = replaces else {
        if !is_below_limit {
            return Ok(refuse(me, StatusCode::CONFLICT, "no-room"));
        }
        return Ok(render(&Declaration { page, action: "/activate".into(), replacing: None }));
    };
    let message = if is_below_limit { "activate.replacing" } else { "activate.replacing-at-limit" };
    Ok(render(&Declaration {
        page: page.with("phone", change_phone::find(me, old).await?.phone.name),
        action: format!("/phones/{old}/replace"),
        replacing: Some(message),
    }))
}

/// Begins the activation of a new phone.
pub async fn post(Posted(me, _): Posted) -> Answer {
    begin(&me, None).await
}

/// Begins the activation of a phone that replaces another.
pub async fn post_replacing(Id(old): Id<CredentialId>, Posted(me, _): Posted) -> Answer {
    begin(&me, Some(old)).await
}

async fn begin(me: &LoggedIn, replaces: Option<CredentialId>) -> Answer {
    let fresh = fresh(me).await?;
    if !fresh.is_by_card() {
        cards::ask_again(&me.app, fresh.card).await?;
    }
    let mut change = me.begin().await?;
    match activation::begin(&mut change, &fresh, replaces).await? {
        Ok(activation) => {
            change.commit().await?;
            go_to(&super::activation::address(activation.id))
        }
        Err(BeginRefusal::TermsNotAccepted) => Err(Problem::TermsNotAccepted),
        Err(BeginRefusal::NeedsCard) => Err(Problem::LogInAgain { by_card: true }),
        Err(BeginRefusal::NotApproved) => Ok(refuse(me, StatusCode::FORBIDDEN, "cannot-activate")),
        Err(BeginRefusal::TooManyPhones) => Ok(refuse(me, StatusCode::CONFLICT, "no-room")),
        Err(BeginRefusal::TooMany) => {
            Ok(refuse(me, StatusCode::TOO_MANY_REQUESTS, "too-many-activations"))
        }
    }
}

fn refuse(me: &LoggedIn, status: StatusCode, message: &str) -> Response {
    me.page().notice(status, message, Action::link("action-phones", "/phones"))
}
