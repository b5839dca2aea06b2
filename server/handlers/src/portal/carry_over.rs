//! Ticking the phones that go on with a new card.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use cardpass_domain::cards;
use cardpass_domain::credentials::{self, CarriedOver, Outlook};

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Action, Answer, Page, render};

#[derive(Template)]
#[template(path = "carry_over.html")]
struct Choice {
    page: Page,
    phones: Vec<Outlook>,
}

/// Lists the phones that can be carried over.
pub async fn get(me: LoggedIn) -> Answer {
    me.require_ready().await?;
    show(&me, None).await
}

async fn show(me: &LoggedIn, mistake: Option<&str>) -> Answer {
    let mut phones = credentials::outlooks(&mut me.read(), &me.session).await?;
    phones.retain(|phone| phone.can_be_carried_over);
    if phones.is_empty() {
        return Ok(Redirect::to("/phones").into_response());
    }
    let mut page = me.page();
    if let Some(message) = mistake {
        page.add_mistake("phone-1", message);
    }
    let status = if mistake.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    Ok((status, render(&Choice { page, phones })).into_response())
}

/// Carries the ticked phones over to the session's card.
pub async fn post(Posted(me, fields): Posted<Vec<(String, String)>>) -> Answer {
    me.require_ready().await?;
    let ids = |wanted: &str| -> Vec<_> {
        let values = fields.iter().filter(|(name, _)| name == wanted);
        values.filter_map(|(_, id)| id.parse().ok()).collect()
    };
    cards::ask_again(&me.app, me.session.card).await?;
    let mut change = me.begin().await?;
    let outcome =
        credentials::carry_over(&mut change, &me.session, &ids("shown"), &ids("phone")).await?;
    change.commit().await?;
    match outcome {
        CarriedOver::Phones(_) => Ok(Redirect::to("/phones?carried-over").into_response()),
        CarriedOver::NoneTicked => show(&me, Some("carry-over.none")).await,
        CarriedOver::CardRefused => {
            let again = Action::link("action-log-in-again", "/login/card");
            Ok(me.page().notice(StatusCode::FORBIDDEN, "carry-over-refused", again))
        }
    }
}
