//! Choosing a password while logged in.

use axum::response::IntoResponse;
use cardpass_domain::config::Settings;
use cardpass_domain::login;
use cardpass_domain::login::session::Fresh;
use cardpass_domain::people::password::{self, Flaw, Password};
use serde::Deserialize;

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Answer, Field, Page, Problem, Question};

/// A new password, typed twice.
#[derive(Deserialize)]
pub struct Form {
    password: String,
    repeat: String,
}

impl Form {
    /// `None` if the two differ.
    pub fn password(self) -> Option<Password> {
        let [password, repeat] = [self.password, self.repeat].map(Password::new);
        (password.expose() == repeat.expose()).then_some(password)
    }
}

/// The form with the issuer's rules.
pub fn question(page: Page, settings: &Settings, message: &'static str, action: &str) -> Question {
    let page = page.with_count("least", settings.passwords.password_min_length);
    let page = page.with_count("most", settings.passwords.password_max_length);
    let page = page.with_count("history", settings.passwords.password_history.max(1));
    let page = page.with_count("days", settings.passwords.password_min_days);
    let rules = [
        ("length", true),
        ("kinds", true),
        ("special", settings.passwords.password_needs_special),
        ("words", settings.passwords.password_refuses_words),
        ("history", settings.passwords.password_history > 0),
    ];
    let rules = rules
        .iter()
        .filter(|(_, applies)| *applies)
        .map(|(name, _)| page.t(&format!("rule.{name}")));
    let password = Field::new_password("password").with_hints(rules.collect());
    Question::new(page, message, action).field(password).field(Field::new_password("repeat"))
}

/// Shows the form again with the password's flaw. `None` means that the two entries differed.
pub fn refuse(question: Question, flaw: Option<Flaw>) -> Answer {
    let question = match flaw {
        Some(flaw) => question.mistake("password", &format!("flaw.{}", flaw.name())),
        None => question.mistake("repeat", "flaw.differs"),
    };
    Ok(question.into_response())
}

/// An expired password must not stand in the way of its own change.
async fn ask(me: &LoggedIn) -> Result<(Fresh<'_>, Question), Problem> {
    let has_expired = me.has_expired_password().await?;
    let fresh = match me.fresh().await {
        Err(Problem::PasswordExpired) => me.only_fresh()?,
        other => other?,
    };
    let page = me.page().with("why", if has_expired { "expired" } else { "wish" });
    let question = question(page, me.app.settings(), "set-password", "/account/password");
    Ok((fresh, if has_expired { question } else { question.link("action-cancel", "/account") }))
}

/// Asks for a new password.
pub async fn get(me: LoggedIn) -> Answer {
    let (_, question) = ask(&me).await?;
    Ok(question.into_response())
}

/// Checks the new password against the rules, and stores it.
pub async fn post(Posted(me, form): Posted<Form>) -> Answer {
    let (fresh, question) = ask(&me).await?;
    let Some(typed) = form.password() else { return refuse(question, None) };
    let by = login::password::chosen_by(&fresh);
    let new = match password::prepare(&me.app, &me.person, &typed, by).await? {
        Ok(new) => new,
        Err(flaw) => return refuse(question, Some(flaw)),
    };
    let mut change = me.begin().await?;
    login::password::set(&mut change, &fresh, new).await?;
    change.commit().await?;
    me.go_on("/account?done-password")
}
