//! A phone's name, its level, and its return after it was reported lost.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::cards;
use cardpass_domain::credentials::suspension::{self, Cause};
use cardpass_domain::credentials::{self, Credential, RaiseRefusal, State};
use cardpass_protocol::text::TextError;
use cardpass_protocol::{CredentialId, Level};
use serde::Deserialize;

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Action, Answer, Field, Id, Problem, Question, go_to};

/// A phone's new name.
#[derive(Deserialize)]
pub struct Name {
    name: String,
}

/// The level that the person was offered.
#[derive(Deserialize)]
pub struct Raise {
    level: Level,
}

/// The person's own active phone.
pub async fn find(me: &LoggedIn, id: CredentialId) -> Result<Credential, Problem> {
    let found = credentials::find_own(&mut me.read(), id, me.person.id).await?;
    found.filter(|phone| matches!(phone.state, State::Active { .. })).ok_or(Problem::NotFound)
}

fn name_question(me: &LoggedIn, id: CredentialId, typed: &str) -> Question {
    let question = Question::new(me.page(), "rename", format!("/phones/{id}/rename"));
    question.field(Field::text("name", typed)).link("action-cancel", "/phones")
}

/// Asks for a new name.
pub async fn get_name(me: LoggedIn, Id(id): Id<CredentialId>) -> Answer {
    me.require_ready().await?;
    Ok(name_question(&me, id, &find(&me, id).await?.phone.name).into_response())
}

/// Renames the phone.
pub async fn post_name(Id(id): Id<CredentialId>, Posted(me, form): Posted<Name>) -> Answer {
    me.require_ready().await?;
    let mut change = me.begin().await?;
    let why = match credentials::rename(&mut change, id, me.person.id, &form.name).await? {
        Ok(true) => {
            change.commit().await?;
            return go_to("/phones?done-name");
        }
        Ok(false) => return Err(Problem::NotFound),
        Err(TextError::Control) => "mistake-control",
        Err(TextError::Empty | TextError::TooLong(_)) => "rename.malformed",
    };
    Ok(name_question(&me, id, &form.name).mistake("name", why).into_response())
}

fn out_of_reach(me: &LoggedIn, status: StatusCode) -> Answer {
    let back = Action::link("action-phones", "/phones");
    Ok(me.page().notice(status, "level-out-of-reach", back))
}

/// Offers the highest level that this login can give the phone.
pub async fn get_level(me: LoggedIn, Id(id): Id<CredentialId>) -> Answer {
    let fresh = me.fresh().await?;
    let phone = find(&me, id).await?;
    let Some(level) = credentials::highest_level(me.app.settings(), &fresh, &phone) else {
        return out_of_reach(&me, StatusCode::GONE);
    };
    let page = me.page();
    let from = page.t_with("level", "level", phone.level.name());
    let to = page.t_with("level", "level", level.name());
    let page = page.with("phone", phone.phone.name).with("from", from).with("to", to);
    let question = Question::new(page, "raise", format!("/phones/{id}/level"));
    Ok(question
        .field(Field::hidden("level", level.name()))
        .link("action-cancel", "/phones")
        .into_response())
}

/// Raises the phone's level.
pub async fn post_level(Id(id): Id<CredentialId>, Posted(me, form): Posted<Raise>) -> Answer {
    let fresh = me.fresh().await?;
    cards::ask_again(&me.app, fresh.card).await?;
    let mut change = me.begin().await?;
    let outcome = credentials::raise_level(&mut change, &fresh, id, form.level).await?;
    change.commit().await?;
    match outcome {
        Ok(()) => go_to("/phones?done-level"),
        Err(RaiseRefusal::NoSuchPhone) => Err(Problem::NotFound),
        Err(RaiseRefusal::OutOfReach) => out_of_reach(&me, StatusCode::FORBIDDEN),
        Err(RaiseRefusal::CardRefused) => {
            let again = Action::link("action-log-in", "/login/card");
            Ok(me.page().notice(StatusCode::FORBIDDEN, "carry-over-refused", again))
        }
    }
}

/// Asks whether a lost phone has been found.
pub async fn get_found(me: LoggedIn, Id(id): Id<CredentialId>) -> Answer {
    me.fresh_by_card().await?;
    let phone = find(&me, id).await?;
    if !suspension::causes(&mut me.read(), &phone).await?.contains(&Cause::Lost) {
        return go_to("/phones");
    }
    let question = Question::new(
        me.page().with("phone", phone.phone.name),
        "found",
        format!("/phones/{id}/found"),
    );
    Ok(question
        .link("found.delete", format!("/phones/{id}/delete"))
        .link("action-cancel", "/phones")
        .into_response())
}

/// Lifts the suspension of a phone that was lost.
pub async fn post_found(Id(id): Id<CredentialId>, Posted(me, _): Posted) -> Answer {
    let fresh = me.fresh_by_card().await?;
    let mut change = me.begin().await?;
    if !credentials::find_again(&mut change, &fresh, id).await? {
        return Err(Problem::NotFound);
    }
    change.commit().await?;
    go_to("/phones?done-found")
}
