//! The ways beside scanning, for a person whose name an identity provider has authenticated.

use axum::Extension;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::login::second_factor::Vouched;
use cardpass_domain::verification::{Reason, Verifier};

use super::password_login::CodeForm;
use super::visitor::{Anybody, Sent};
use super::{login_page, sso_answer};
use crate::pages::{Action, Answer, Field, Page, Problem, Question};

fn vouched(anybody: &Anybody) -> Result<Vouched<'_>, Problem> {
    anybody.page.destination.attempt().and_then(Vouched::of).ok_or(Problem::NotFound)
}

/// Sends a request to the person's phones, or else leads back to the QR code.
pub async fn prompt(Extension(pusher): Extension<Pusher>, Sent(anybody, _): Sent) -> Answer {
    match vouched(&anybody)?.prompt(&anybody.app, &pusher, &anybody.client).await? {
        Ok(id) => login_page::follow(&anybody, id, false).await,
        Err(_) => login_page::begin(&anybody, true).await,
    }
}

fn question(page: Page, typed: &str) -> Question {
    Question::new(page, "phone-code", "/login/phone-code")
        .field(Field::code(typed))
        .link("code-trouble", "/help#code")
        .link("action-other-way", "/login")
}

/// Asks for the app's code.
pub async fn get_code(anybody: Anybody) -> Answer {
    vouched(&anybody)?;
    Ok(question(anybody.page, "").into_response())
}

/// Checks the code, and answers the party.
pub async fn post_code(
    Extension(verifier): Extension<Verifier>,
    Sent(anybody, form): Sent<CodeForm>,
) -> Answer {
    let code = form.code.parse().ok();
    let client = anybody.client.clone();
    let reason =
        match vouched(&anybody)?.finish_by_code(&anybody.app, &verifier, code, client).await? {
            Ok(proven) => return sso_answer::prove(&anybody, proven).await,
            Err(reason) => reason,
        };
    let message = match reason {
        Reason::Malformed | Reason::Replayed | Reason::Expired | Reason::WrongCode => {
            let mistake = format!("mistake-code.{}", reason.name());
            return Ok(question(anybody.page, &form.code)
                .mistake("code", &mistake)
                .into_response());
        }
        Reason::Throttled { .. } | Reason::Blocked => "phone-code-stopped",
        Reason::NoCredential => "phone-code-no-phone",
        Reason::LevelTooLow => "phone-code-unfit",
    };
    Ok(anybody.page.notice(
        StatusCode::FORBIDDEN,
        message,
        Action::link("action-other-way", "/login"),
    ))
}
