//! What a run did or would do, and why one stopped.

use std::fmt;

use cardpass_domain::config::Settings;
use cardpass_domain::ids::{PersonId, UnitId};
use cardpass_domain::people::affiliation::Affiliation;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::update::{Applied, Held, Step, UpdateError};
use cardpass_store::InternalError;
use serde::Serialize;
use serde_json::Value;

/// The most problems that are spelt out.
const MAX_PROBLEMS: usize = 100;
/// What is shown of a person who is added, beside number and name.
const OF_THE_NEW: [&str; 6] = ["email", "username", "born", "address", "document", "affiliations"];

/// How many people a run did what to.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[allow(missing_docs)]
pub struct Report {
    pub added: usize,
    pub changed: usize,
    pub closed: usize,
    pub switched_off: usize,
    pub unchanged: usize,
    pub skipped: usize,
    /// The wrong entries that were left out.
    pub wrong: Problems,
    /// People who keep an e-mail address that they confirmed, although the source has another.
    pub kept_emails: usize,
    /// People who keep the user name that another source gave them.
    pub kept_usernames: usize,
    /// Requests for a credential that are filed.
    pub requests: usize,
    /// How many people the run may close.
    pub may_close: usize,
    pub new_units: Vec<String>,
}

/// What a dry run would do to one person.
#[derive(Debug, Clone, Serialize)]
#[allow(missing_docs)]
pub struct Difference {
    /// Set if they are in the register.
    #[serde(skip)]
    pub person: Option<PersonId>,
    pub id: String,
    pub name: String,
    pub action: Applied,
    /// Each field that changes, with its old and its new value.
    pub fields: Vec<(String, String, String)>,
}

/// Something wrong in a source.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[allow(missing_docs)]
pub struct Problem {
    /// Such as `row 7`.
    pub place: String,
    pub column: Option<String>,
    pub cause: String,
}

/// The first problems of a source, and how many it has.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[allow(missing_docs)]
pub struct Problems {
    pub first: Vec<Problem>,
    pub count: usize,
}

/// Why a run did not go through.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Stop {
    #[error(transparent)]
    Problems(#[from] Problems),
    #[error(
        "nothing was imported{}: this would close {closed} people, and at most {allowed} may be \
         closed at once",
        if *switched_off > 0 { " but the accounts that are disabled" } else { "" }
    )]
    TooManyClosed { closed: usize, allowed: usize, switched_off: usize },
    #[error("it stopped after {stored} people, and can be repeated to store the rest: {cause}")]
    CutOff { stored: usize, cause: Box<UpdateError> },
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl Report {
    /// Whether a real run stops before it stores anything.
    pub fn closes_too_many(&self) -> bool {
        self.closed > self.may_close
    }

    /// The figures, by their names. Those that few runs have are left out at zero.
    pub fn counts(&self) -> Vec<(&'static str, usize)> {
        let usual = [
            ("added", self.added),
            ("changed", self.changed),
            ("closed", self.closed),
            ("unchanged", self.unchanged),
            ("skipped", self.skipped),
            ("kept_emails", self.kept_emails),
            ("requests", self.requests),
        ];
        let rare = [
            ("kept_usernames", self.kept_usernames),
            ("switched_off", self.switched_off),
            ("wrong", self.wrong.count),
        ];
        usual.into_iter().chain(rare.into_iter().filter(|&(_, count)| count > 0)).collect()
    }

    pub(super) fn count(&mut self, step: &Step) {
        self.kept_emails += usize::from(step.kept_email);
        self.kept_usernames += usize::from(step.kept_username);
        *match step.applied {
            Applied::Added => &mut self.added,
            Applied::Changed => &mut self.changed,
            Applied::Closed => &mut self.closed,
            Applied::SwitchedOff => &mut self.switched_off,
            Applied::Unchanged => &mut self.unchanged,
            Applied::Skipped => &mut self.skipped,
        } += 1;
    }
}

impl Difference {
    /// What the register holds of somebody outside `base` is not the source's to see.
    pub(super) fn of(step: &Step, tree: &Tree, base: UnitId, settings: &Settings) -> Self {
        let shown = |held: &Held, field: &str| match field {
            "unit" => tree.full_name(held.person.unit),
            "username_source" => held.person.username_source.clone().unwrap_or_default(),
            "affiliations" => {
                Vec::from_iter(held.affiliations.iter().map(|it| describe(it, tree, settings)))
                    .join("; ")
            }
            _ => match held.person.record.to_json()[field].take() {
                Value::String(text) => text,
                Value::Null => String::new(),
                other => other.to_string(),
            },
        };
        let is_seen = step.before.as_ref().is_none_or(|it| tree.is_within(it.person.unit, base));
        let names = match &step.before {
            _ if !is_seen || step.applied == Applied::Skipped => Vec::new(),
            Some(_) => step.changed_fields(),
            None => OF_THE_NEW.map(str::to_owned).into(),
        };
        let fields = names.into_iter().filter_map(|field| {
            let old = step.before.as_ref().map_or(String::new(), |before| shown(before, &field));
            let new = shown(&step.after, &field);
            (old != new).then_some((field, old, new))
        });
        Self {
            person: step.before.as_ref().map(|it| it.person.id),
            id: step.after.person.record.national_id.to_string(),
            name: if is_seen { step.after.person.full_name() } else { String::new() },
            action: step.applied,
            fields: fields.collect(),
        }
    }
}

/// An affiliation in a few words.
pub fn describe(affiliation: &Affiliation, tree: &Tree, settings: &Settings) -> String {
    let kind = affiliation.kind.map_or("listed", |kind| kind.name());
    let end = affiliation
        .end
        .map(|(end, _)| format!(" until {}", settings.issuer.time_zone.last_day(end)));
    format!("{kind} in {}{}", tree.full_name(affiliation.unit), end.unwrap_or_default())
}

impl Problems {
    /// Notes one.
    pub fn add(&mut self, place: &str, column: Option<&str>, cause: impl fmt::Display) {
        self.count += 1;
        if self.first.len() < MAX_PROBLEMS {
            let (place, column) = (place.to_owned(), column.map(str::to_owned));
            self.first.push(Problem { place, column, cause: cause.to_string() });
        }
    }

    /// An error unless there is none.
    pub fn into_result(self) -> Result<(), Self> {
        if self.count == 0 { Ok(()) } else { Err(self) }
    }

    /// The problems, each on a line of its own after a line break.
    pub fn lines(&self) -> String {
        let mut lines =
            String::from_iter(self.first.iter().map(|problem| format!("\n  {problem}")));
        if self.count > self.first.len() {
            lines += &format!("\n  and {} more", self.count - self.first.len());
        }
        lines
    }

    pub(super) fn refuse(&mut self, place: &str, error: &UpdateError) {
        let column = match error {
            UpdateError::Nameless | UpdateError::PartialName => "given_name or family_name",
            UpdateError::Clash(_) => "username",
            UpdateError::Unit(_) | UpdateError::Affiliated => "unit",
            UpdateError::NoSuchAffiliation | UpdateError::TooManyAffiliations => "affiliation",
            _ => "id",
        };
        self.add(place, Some(column), error);
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.column {
            Some(column) => write!(f, "{}, column {column}: {}", self.place, self.cause),
            None => write!(f, "{}: {}", self.place, self.cause),
        }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "nothing was imported:{}", self.lines())
    }
}

impl std::error::Error for Problems {}
