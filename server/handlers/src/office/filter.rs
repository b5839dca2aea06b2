//! The filters above a list, which a page keeps in its address.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use cardpass_admin::operations::units::Units;
use cardpass_domain::AppState;
use cardpass_domain::people::listing::{Filter, Phones, RequestState, Standing};

use crate::pages::{Answers, Page, Problem, read_form};

/// The filters of a list of requests, and of an action in bulk.
pub const GROUP: &[&str] = &["unit", "source"];
/// The filters of the list of people.
pub const PEOPLE: &[&str] = &["unit", "source", "phone", "request", "invited", "standing"];

/// The fields in a page's address.
pub struct Query(pub Answers);

/// One filter as a page shows it.
pub struct Control {
    pub name: &'static str,
    /// `list`, or the type of an input.
    pub kind: &'static str,
    pub value: String,
    /// Of a list, the value and the label of each option after "any".
    pub options: Vec<(String, String)>,
}

impl FromRequestParts<AppState> for Query {
    type Rejection = Problem;

    async fn from_request_parts(head: &mut Parts, _: &AppState) -> Result<Self, Problem> {
        Ok(Self(read_form(head.uri.query().unwrap_or_default().as_bytes())?))
    }
}

impl Control {
    pub fn input(name: &'static str, kind: &'static str, answers: &Answers) -> Self {
        Self { name, kind, value: answers.get(name).to_owned(), options: Vec::new() }
    }

    pub fn list(
        name: &'static str,
        answers: &Answers,
        options: impl IntoIterator<Item = (String, String)>,
    ) -> Self {
        Self { options: options.into_iter().collect(), ..Self::input(name, "list", answers) }
    }
}

/// What the fields say about people.
pub fn read(answers: &Answers) -> Result<Filter, Problem> {
    Ok(Filter {
        unit: optional(answers, "unit")?,
        source: answers.has("source").then(|| answers.get("source").trim().to_owned()),
        phone: optional(answers, "phone")?,
        request: optional(answers, "request")?,
        standing: optional(answers, "standing")?,
        is_invited: optional(answers, "invited")?,
    })
}

/// A field that may be left out. A value that no page offers names nothing.
pub fn optional<T: std::str::FromStr>(
    answers: &Answers,
    name: &'static str,
) -> Result<Option<T>, Problem> {
    answers.has(name).then(|| answers.picked(name).or(Err(Problem::NotFound))).transpose()
}

/// These of the fields as a query, without those that are blank.
pub fn query(answers: &Answers, names: &[&str]) -> String {
    let given = names.iter().filter(|name| answers.has(name));
    let pairs: Vec<(&str, &str)> = given.map(|&name| (name, answers.get(name))).collect();
    serde_urlencoded::to_string(pairs).expect("texts always serialise")
}

/// The controls for these filters of people.
pub fn controls(
    page: &Page,
    answers: &Answers,
    names: &[&'static str],
    own: &Units,
) -> Vec<Control> {
    let worded = |message: &str, names: Vec<&str>| -> Vec<(String, String)> {
        names.into_iter().map(|name| (name.to_owned(), page.of(message, name))).collect()
    };
    let control = |&name: &&'static str| {
        let options = match name {
            "unit" => {
                let units = own.tree.listed(&own.scope).into_iter();
                units.map(|(unit, name)| (unit.id.to_string(), name)).collect()
            }
            "phone" => worded("has-phone", Phones::ALL.iter().map(|each| each.name()).collect()),
            "request" => {
                worded("request", RequestState::ALL.iter().map(|each| each.name()).collect())
            }
            "standing" => {
                worded("standing", Standing::ALL.iter().map(|each| each.name()).collect())
            }
            "invited" => worded("is-invited", vec!["true", "false"]),
            _ => return Control::input(name, "text", answers),
        };
        Control::list(name, answers, options)
    };
    names.iter().map(control).collect()
}
