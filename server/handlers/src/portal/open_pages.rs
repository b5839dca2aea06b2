//! The pages that anybody can read.

use askama::Template;
use axum::http::StatusCode;
use axum::response::Response;
use cardpass_domain::i18n::Document;

use super::visitor::Anybody;
use crate::pages::{Action, Answer, Id, Page, Problem, go_to, markdown, render};
use crate::web_app;

const HELP: &[&str] = &["card", "reader", "pin", "app", "mail", "code", "password", "lost"];
const PRACTICE: &[&str] = &["who", "issue", "use", "end", "holders", "parties", "records"];

#[derive(Template)]
#[template(path = "start.html")]
struct Start {
    page: Page,
    has_web_eid: bool,
    offers_prompt: bool,
}

#[derive(Template)]
#[template(path = "topics.html")]
struct Topics {
    page: Page,
    message: &'static str,
    topics: &'static [&'static str],
    /// The issuer's own text, which replaces the topics.
    own: Option<OwnText>,
}

struct OwnText {
    html: String,
    language: String,
}

#[derive(Template)]
#[template(path = "install.html")]
struct Install {
    page: Page,
}

/// The first page, with the ways to log in.
pub async fn start(anybody: Anybody) -> Answer {
    if anybody.logged_in().await.is_ok() {
        return go_to("/phones");
    }
    let settings = anybody.app.settings();
    let start = Start {
        has_web_eid: settings.cards.web_eid,
        offers_prompt: super::login_page::offers_prompt(&anybody),
        page: anybody.page,
    };
    Ok(render(&start))
}

/// The help page.
pub async fn help(anybody: Anybody) -> Response {
    show(anybody, Document::Help, "help", HELP).await
}

/// The issuer's practice statement (M17).
pub async fn practice(anybody: Anybody) -> Response {
    show(anybody, Document::Practice, "practice", PRACTICE).await
}

async fn show(
    anybody: Anybody,
    document: Document,
    message: &'static str,
    topics: &'static [&str],
) -> Response {
    let page = anybody.framed().await;
    let settings = anybody.app.settings();
    let own = anybody.app.issuer_pages().document(document, &page.language);
    let own = own.map(|(text, language)| OwnText {
        html: markdown::to_html(text),
        language: language.to_owned(),
    });
    let page = page
        .with_count("days", settings.cards.carry_over_days)
        .with_count("months", settings.audit.audit_months);
    render(&Topics { page, message, topics, own })
}

/// Where an activation link leads unless a native app takes it. The link's data never gets here,
/// and a browser keeps it through a redirect.
pub async fn install_the_app(page: Page) -> Answer {
    if page.web_app().is_some() {
        return go_to(web_app::PATH);
    }
    Ok(render(&Install { page }))
}

/// The result of a form after which there is no session.
pub async fn done(page: Page, Id(what): Id<String>) -> Answer {
    let card = Action::link("action-log-in", "/login/card");
    let action = match what.as_str() {
        "link-mailed" | "phones-suspended" | "no-phone-to-suspend" => {
            Action::link("action-home", "/")
        }
        "password-reset" | "phone-replaced" => {
            Action::link("action-log-in-password", "/login/password")
        }
        "own-phone-deleted" => card.or("action-log-in-password", "/login/password"),
        "email-restored" => card,
        _ => return Err(Problem::NotFound),
    };
    Ok(page.notice(StatusCode::OK, &what, action))
}
