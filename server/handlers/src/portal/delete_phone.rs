//! Deleting a phone (M9): the question before, and the result after.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::credentials::{self, State};
use cardpass_protocol::CredentialId;

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Action, Answer, Id, Problem, Question, go_to};

/// Asks whether to delete the phone, or says that it has been deleted.
pub async fn get(me: LoggedIn, Id(id): Id<CredentialId>) -> Answer {
    ask(&me, id, "confirm-delete", "delete").await
}

/// The last step of a replacement.
pub async fn offer(me: LoggedIn, Id(id): Id<CredentialId>) -> Answer {
    ask(&me, id, "delete-old", "replaced").await
}

async fn ask(me: &LoggedIn, id: CredentialId, message: &'static str, step: &str) -> Answer {
    let found = credentials::find_own(&mut me.read(), id, me.person.id).await?;
    let credential = found.ok_or(Problem::NotFound)?;
    let page = me.page().with("phone", &credential.phone.name);
    if let State::Active { .. } = credential.state {
        let question = Question::new(page, message, format!("/phones/{id}/{step}"));
        return Ok(question.drastic().link("action-keep", "/phones").into_response());
    }
    let others = credentials::active(&mut me.read(), me.person.id).await?;
    let is_any_suspended = others.iter().any(|other| other.is_suspended);
    let message = if is_any_suspended { "deleted-others-suspended" } else { "deleted" };
    let page = page.with_count("others", others.len().try_into().unwrap_or(u32::MAX));
    Ok(page.notice(StatusCode::OK, message, Action::link("action-phones", "/phones")))
}

/// Deletes the phone.
pub async fn post(Id(id): Id<CredentialId>, Posted(me, _): Posted) -> Answer {
    let mut change = me.begin().await?;
    credentials::delete_phone(&mut change, id, me.person.id).await?.ok_or(Problem::NotFound)?;
    change.commit().await?;
    if me.session.credential == Some(id) {
        return go_to("/done/own-phone-deleted");
    }
    go_to(&format!("/phones/{id}/delete"))
}
