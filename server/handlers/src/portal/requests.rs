//! Asking for a correction or for deletion, and taking that back.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::ids::RequestId;
use cardpass_domain::people::MAX_TEXT;
use cardpass_domain::requests::own::{self, FilingRefusal, NewRequest};
use cardpass_protocol::text::TextError;
use serde::Deserialize;

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Action, Answer, Field, Id, Question, go_to};

/// What is wrong in the record, in the person's words.
#[derive(Deserialize)]
pub struct Correction {
    text: String,
}

fn correction(me: &LoggedIn, typed: &str) -> Question {
    let page = me.page().with_count("most", MAX_TEXT as u32);
    let question = Question::new(page, "correction", "/data/correction");
    question.field(Field::lines("text", typed)).link("action-cancel", "/data")
}

/// Asks what should be corrected.
pub async fn get_correction(me: LoggedIn) -> Answer {
    me.only_fresh()?;
    Ok(correction(&me, "").into_response())
}

/// Files the request. It needs no fresh login, since writing may take longer than a login stays
/// fresh.
pub async fn post_correction(Posted(me, form): Posted<Correction>) -> Answer {
    file(&me, NewRequest::Correction(&form.text)).await
}

/// Asks whether the person wants to be deleted.
pub async fn get_deletion(me: LoggedIn) -> Answer {
    me.only_fresh()?;
    let question = Question::new(me.page(), "deletion", "/data/deletion");
    Ok(question.drastic().link("action-cancel", "/data").into_response())
}

/// Files the request for deletion.
pub async fn post_deletion(Posted(me, _): Posted) -> Answer {
    file(&me, NewRequest::Deletion(&me.only_fresh()?)).await
}

async fn file(me: &LoggedIn, request: NewRequest<'_>) -> Answer {
    let back = Action::link("action-data", "/data");
    let mut change = me.begin().await?;
    let outcome = own::file(&mut change, &me.session, request).await?;
    Ok(match (outcome, request) {
        (Ok(()), _) => {
            change.commit().await?;
            me.page().notice(StatusCode::OK, "request-filed", back)
        }
        (Err(FilingRefusal::Text(cause)), NewRequest::Correction(typed)) => {
            let why = match cause {
                TextError::Empty => "correction.empty",
                TextError::TooLong(_) => "correction.long",
                TextError::Control => "mistake-control",
            };
            correction(me, typed).mistake("text", why).into_response()
        }
        (Err(FilingRefusal::Waiting), _) => {
            me.page().notice(StatusCode::CONFLICT, "request-waiting", back)
        }
        (Err(_), _) => me.page().notice(StatusCode::TOO_MANY_REQUESTS, "too-often", back),
    })
}

/// Withdraws a request that is still waiting.
pub async fn withdraw(Id(id): Id<RequestId>, Posted(me, _): Posted) -> Answer {
    let mut change = me.begin().await?;
    let is_withdrawn = own::withdraw(&mut change, id, me.person.id).await?;
    change.commit().await?;
    go_to(if is_withdrawn { "/data?done-withdrawal" } else { "/data" })
}
