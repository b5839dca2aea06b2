//! What a browser sends: the id in an address, and the answers in a form.

use std::str::FromStr;

use axum::extract::{FromRequestParts, Path};
use axum::http::header::ORIGIN;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use cardpass_domain::AppState;
use cardpass_domain::people::FieldError;
use cardpass_protocol::text::TextError;
use cardpass_system::encoding::checked_form;
use jiff::civil::Date;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::field::Field;
use super::problem::Problem;

/// The last id in an address. One that is malformed names nothing.
pub struct Id<T>(pub T);

/// A form's fields, by name. One that is blank counts as not given.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct Answers(pub Vec<(String, String)>);

/// The name of a field, and the message that says what is wrong in it.
pub struct Mistake(pub &'static str, pub &'static str);

/// All the mistakes of a form, at most one in each field.
#[derive(Default)]
pub struct Mistakes(pub(super) Vec<Mistake>);

impl<T: FromStr> FromRequestParts<AppState> for Id<T> {
    type Rejection = Problem;

    async fn from_request_parts(head: &mut Parts, app: &AppState) -> Result<Self, Problem> {
        let texts = Path::<Vec<String>>::from_request_parts(head, app).await.ok();
        let id = texts.and_then(|texts| texts.last()?.parse().ok());
        Ok(Self(id.ok_or(Problem::NotFound)?))
    }
}

/// The fields in a form's body, which must be UTF-8.
pub fn read_form<T: DeserializeOwned>(body: &[u8]) -> Result<T, Problem> {
    let body = checked_form(body).or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))?;
    serde_urlencoded::from_bytes(body).or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))
}

/// Refuses a form that the browser reports as coming from another site. In a session, the form's
/// token is a second defence.
pub fn refuse_foreign(headers: &HeaderMap, app: &AppState) -> Result<(), Problem> {
    let is_foreign = match (headers.get("sec-fetch-site"), headers.get(ORIGIN)) {
        (Some(site), _) => site != "same-origin" && site != "none",
        (None, Some(origin)) => *origin != app.settings().issuer.url.to_string(),
        (None, None) => false,
    };
    if is_foreign { Err(Problem::ForeignForm) } else { Ok(()) }
}

impl Answers {
    /// A field's value, or an empty text.
    pub fn get(&self, name: &str) -> &str {
        self.0.iter().find(|(field, _)| field == name).map_or("", |(_, value)| value)
    }

    /// The version of what the form showed, if it has one.
    pub fn stamp(&self) -> Option<&str> {
        self.has("stamp").then(|| self.get("stamp"))
    }

    /// Whether a field is given and not blank.
    pub fn has(&self, name: &str) -> bool {
        !self.get(name).trim().is_empty()
    }

    /// Adds a field, if there is a value.
    pub fn set(&mut self, name: &str, value: Option<impl ToString>) {
        if let Some(value) = value {
            self.0.push((name.to_owned(), value.to_string()));
        }
    }

    /// The field, if it is given.
    pub fn read<T>(
        &self,
        name: &'static str,
        parse: impl FnOnce(&str) -> Result<T, FieldError>,
    ) -> Result<Option<T>, Mistake> {
        if !self.has(name) {
            return Ok(None);
        }
        match parse(self.get(name)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(Mistake::of(name, &error)),
        }
    }

    /// What was picked from a list.
    pub fn picked<T: FromStr>(&self, name: &'static str) -> Result<T, Mistake> {
        self.get(name).parse().or(Err(Mistake(name, "wrong.pick")))
    }

    /// A date, if one is given.
    pub fn day(&self, name: &'static str) -> Result<Option<Date>, Mistake> {
        self.read(name, |typed| Date::strptime("%Y-%m-%d", typed.trim()).or(Err(FieldError::Date)))
    }

    /// A field that holds what was typed into it before.
    pub fn field(&self, name: &'static str, make: fn(&'static str, &str) -> Field) -> Field {
        make(name, self.get(name))
    }
}

impl Mistakes {
    /// Notes a mistake, unless its field has one.
    pub fn add(&mut self, mistake: Mistake) {
        if self.0.iter().all(|earlier| earlier.0 != mistake.0) {
            self.0.push(mistake);
        }
    }

    /// A field's value. If it is wrong, this notes the mistake, so that the next can be read.
    pub fn check<T>(&mut self, read: Result<T, Mistake>) -> Option<T> {
        read.map_err(|mistake| self.add(mistake)).ok()
    }

    /// Whether all is right.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<Mistake> for Mistakes {
    fn from(mistake: Mistake) -> Self {
        Self(vec![mistake])
    }
}

impl Mistake {
    /// The mistake for a field whose value was refused.
    pub fn of(field: &'static str, error: &FieldError) -> Self {
        let message = match error {
            FieldError::Text(TextError::Empty) => "wrong.empty",
            FieldError::Text(TextError::TooLong(_)) => "wrong.long",
            FieldError::Text(TextError::Control) => "mistake-control",
            FieldError::Email => "wrong.email",
            FieldError::Username => "wrong.username",
            FieldError::Date => "wrong.date",
            FieldError::Born => "wrong.born",
            FieldError::Document => "wrong.pick",
        };
        Self(field, message)
    }
}
