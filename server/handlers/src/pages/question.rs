//! A page that asks one thing: a message, a form and its button.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use super::form::Mistake;
use super::{Page, render};

/// The most of a mistaken answer that is shown again.
const MAX_ECHO: usize = 4000;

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
    is_drastic: bool,
    links: Vec<(&'static str, String)>,
    mistaken: &'static str,
}

pub struct Field {
    name: &'static str,
    kind: &'static str,
    autocomplete: &'static str,
    value: String,
    hints: Vec<String>,
    /// The value and the label of each.
    options: Vec<(String, String)>,
}

impl Question {
    /// The form is posted to `action`, which also shows it.
    pub fn new(mut page: Page, message: &'static str, action: impl Into<String>) -> Self {
        let (action, fields, links) = (action.into(), Vec::new(), Vec::new());
        page.here = Some(action.clone());
        Self { page, message, action, fields, is_drastic: false, links, mistaken: "" }
    }

    pub fn field(mut self, field: Field) -> Self {
        self.fields.push(field);
        self
    }

    pub fn fields(mut self, fields: impl IntoIterator<Item = Field>) -> Self {
        self.fields.extend(fields);
        self
    }

    /// Comes back with a mistake whose message does not name its field.
    pub fn mistaken(mut self, Mistake(field, message): Mistake) -> Response {
        let text = format!("{}: {}", self.label(field), self.page.t(message));
        (self.page.mistake, self.mistaken) = (Some(text), field);
        self.into_response()
    }

    fn label(&self, field: &str) -> String {
        let is_own = self.page.language.has(self.message, field);
        self.page.of(if is_own { self.message } else { "field" }, field)
    }

    fn has_file(&self) -> bool {
        self.fields.iter().any(|field| field.kind == "file")
    }

    /// Its button warns.
    pub fn drastic(self) -> Self {
        Self { is_drastic: true, ..self }
    }

    /// A way out, beneath the button.
    pub fn link(mut self, label: &'static str, target: impl Into<String>) -> Self {
        self.links.push((label, target.into()));
        self
    }

    /// Comes back with the mistake that `message` describes, in the field of this name.
    pub fn mistake(mut self, field: &'static str, message: &str) -> Self {
        (self.page.mistake, self.mistaken) = (Some(self.page.t(message)), field);
        self
    }

    fn has_lone_field(&self) -> bool {
        matches!(&self.fields[..], [lone] if lone.kind != "hidden")
    }

    fn is_mistaken(&self, field: &Field) -> bool {
        field.name == self.mistaken
    }

    fn described_by(&self, field: &Field) -> String {
        let ids = [
            self.has_lone_field().then(|| "explanation".to_owned()),
            (!field.hints.is_empty()).then(|| format!("{}-hint", field.name)),
            self.is_mistaken(field).then(|| format!("{}-mistake", field.name)),
        ];
        Vec::from_iter(ids.into_iter().flatten()).join(" ")
    }
}

impl IntoResponse for Question {
    fn into_response(self) -> Response {
        let is_mistaken = self.page.mistake.is_some();
        let status = if is_mistaken { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
        (status, render(&self)).into_response()
    }
}

impl Field {
    fn new(
        name: &'static str,
        kind: &'static str,
        autocomplete: &'static str,
        value: &str,
    ) -> Self {
        let value = value.chars().take(MAX_ECHO).collect();
        Self { name, kind, autocomplete, value, hints: Vec::new(), options: Vec::new() }
    }

    pub fn text(name: &'static str, value: &str) -> Self {
        Self::new(name, "text", "off", value)
    }

    pub fn username(value: &str) -> Self {
        Self::new("username", "text", "username", value)
    }

    pub fn email(value: &str) -> Self {
        Self::new("email", "email", "email", value)
    }

    pub fn lines(name: &'static str, value: &str) -> Self {
        Self::new(name, "lines", "off", value)
    }

    pub fn code(value: &str) -> Self {
        Self::new("code", "code", "one-time-code", value)
    }

    /// A password is never sent back.
    pub fn password() -> Self {
        Self::new("password", "password", "current-password", "")
    }

    pub fn new_password(name: &'static str) -> Self {
        Self::new(name, "password", "new-password", "")
    }

    pub fn hidden(name: &'static str, value: &str) -> Self {
        Self::new(name, "hidden", "off", value)
    }

    pub fn day(name: &'static str, value: &str) -> Self {
        Self::new(name, "date", "off", value)
    }

    /// One to pick from, which [`Field::with_options`] fills.
    pub fn list(name: &'static str, value: &str) -> Self {
        Self::new(name, "list", "off", value)
    }

    /// It is ticked unless the value is empty.
    pub fn tick(name: &'static str, value: &str) -> Self {
        Self::new(name, "tick", "off", value)
    }

    pub fn file(name: &'static str) -> Self {
        Self::new(name, "file", "off", "")
    }

    /// Heads the fields that follow.
    pub fn heading(name: &'static str) -> Self {
        Self::new(name, "heading", "off", "")
    }

    pub fn with_options(self, options: impl IntoIterator<Item = (String, String)>) -> Self {
        Self { options: options.into_iter().collect(), ..self }
    }

    pub fn with_hints(self, hints: Vec<String>) -> Self {
        Self { hints, ..self }
    }
}
