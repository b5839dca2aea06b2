//! A page that asks one thing: a message, a form and its button.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use super::field::Field;
use super::form::{Mistake, Mistakes};
use super::page::{Page, ShownMistake, render};

/// Its message has a `.title` and a `.button`, and is the form's id too. Each of several fields
/// has its label in the attribute of its name, of this message or else of `field`. A lone field's
/// label is the title.
#[derive(Template)]
#[template(path = "question.html")]
pub struct Question {
    page: Page,
    message: &'static str,
    action: String,
    fields: Vec<Field>,
    /// What the reader should know before they answer.
    warnings: Vec<String>,
    is_drastic: bool,
    links: Vec<(&'static str, String)>,
}

impl Question {
    /// The form is posted to `action`, which also shows it.
    pub fn new(mut page: Page, message: &'static str, action: impl Into<String>) -> Self {
        let action = action.into();
        page.here = Some(action.clone());
        Self {
            page,
            message,
            action,
            fields: Vec::new(),
            warnings: Vec::new(),
            is_drastic: false,
            links: Vec::new(),
        }
    }

    /// Adds a field.
    pub fn field(mut self, field: Field) -> Self {
        self.fields.push(field);
        self
    }

    /// Adds several fields.
    pub fn fields(mut self, fields: impl IntoIterator<Item = Field>) -> Self {
        self.fields.extend(fields);
        self
    }

    /// Shows the form again with its mistakes, in the order of the fields, and puts each field's
    /// label before its message.
    pub fn mistaken(mut self, mistakes: impl Into<Mistakes>) -> Response {
        let Mistakes(mut mistakes) = mistakes.into();
        mistakes
            .sort_by_key(|mistake| self.fields.iter().position(|field| field.name == mistake.0));
        for Mistake(field, message) in mistakes {
            let text = format!("{}: {}", self.label(field), self.page.t(message));
            self.page.mistakes.push(ShownMistake { field, text });
        }
        self.into_response()
    }

    fn label(&self, field: &str) -> String {
        let is_own = self.page.language.has(self.message, field);
        self.page.of(if is_own { self.message } else { "field" }, field)
    }

    fn has_file(&self) -> bool {
        self.fields.iter().any(|field| field.kind == "file")
    }

    /// Adds warnings above the fields.
    pub fn warnings(mut self, texts: impl IntoIterator<Item = String>) -> Self {
        self.warnings.extend(texts);
        self
    }

    /// Gives the button the look of a warning.
    pub fn drastic(self) -> Self {
        Self { is_drastic: true, ..self }
    }

    /// A way out, beneath the button.
    pub fn link(mut self, label: &'static str, target: impl Into<String>) -> Self {
        self.links.push((label, target.into()));
        self
    }

    /// Marks the field of this name with the mistake that `message` describes.
    pub fn mistake(mut self, field: &'static str, message: &str) -> Self {
        self.page.add_mistake(field, message);
        self
    }

    fn has_lone_field(&self) -> bool {
        let is_hidden = |field: &Field| field.kind == "hidden";
        let lone = self.fields.split_first();
        lone.is_some_and(|(first, others)| !is_hidden(first) && others.iter().all(is_hidden))
    }

    fn mistake_in(&self, field: &Field) -> Option<&str> {
        let found = self.page.mistakes.iter().find(|mistake| mistake.field == field.name);
        found.map(|mistake| mistake.text.as_str())
    }

    fn described_by(&self, field: &Field) -> String {
        let mut ids = Vec::new();
        if self.has_lone_field() {
            ids.push("explanation".to_owned());
        }
        if !field.hints.is_empty() {
            ids.push(format!("{}-hint", field.name));
        }
        if self.mistake_in(field).is_some() {
            ids.push(format!("{}-mistake", field.name));
        }
        ids.join(" ")
    }
}

impl IntoResponse for Question {
    fn into_response(self) -> Response {
        let is_mistaken = !self.page.mistakes.is_empty();
        let status = if is_mistaken { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
        (status, render(&self)).into_response()
    }
}
