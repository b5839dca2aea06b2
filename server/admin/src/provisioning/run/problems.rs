//! What is wrong in the entries of a source.

use std::fmt;

use cardpass_domain::i18n::{Language, Message};
use cardpass_domain::people::update::UpdateError;
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::provisioning::causes::ToCause;

/// After this many problems, only the first of each further kind is spelt out.
const MAX_PROBLEMS: usize = 100;
/// The most problems that are spelt out in all.
const MAX_WITH_KINDS: usize = 300;

/// Where a source has something.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// A file as a whole.
    File,
    /// This row of a file.
    Row(usize),
    /// Such as a directory's name for an entry.
    Named(String),
}

/// Something wrong in a source.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    /// Where it is.
    pub place: Place,
    /// The column's title, if the problem lies in one.
    pub column: Option<String>,
    /// The beginning of the text that was refused, if there is one.
    pub value: Option<String>,
    /// What is wrong, and often what to do.
    pub cause: Message,
}

/// The first problems of a source with one of every other kind, and how many it has.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Problems {
    /// Those that are spelt out.
    pub first: Vec<Problem>,
    /// How many there are in all.
    pub count: usize,
}

impl Place {
    /// Its words, such as `row 7`.
    pub fn message(&self) -> Message {
        match self {
            Self::File => Message::new("place-file"),
            _ => self.named_in(Message::new("place")),
        }
    }

    /// Gives a message the arguments that `{ place }` needs.
    pub fn named_in(&self, message: Message) -> Message {
        match self {
            Self::Row(row) => message.with_count("row", *row),
            Self::Named(name) => message.with_count("row", 0).with("name", name),
            Self::File => message.with_count("row", 0).with("name", self),
        }
    }
}

impl Problem {
    /// The refused text and its cause, in a language.
    pub fn explanation(&self, language: &Language) -> String {
        self.after_value(self.cause.text(language))
    }

    fn after_value(&self, cause: String) -> String {
        match &self.value {
            Some(value) => format!("\"{value}\": {cause}"),
            None => cause,
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        self.cause.id() == other.cause.id() && self.column == other.column
    }
}

impl Problems {
    /// Notes a problem that lies in no one value.
    pub fn add(&mut self, place: Place, column: Option<&str>, cause: Message) {
        self.push(Problem { place, column: column.map(str::to_owned), value: None, cause });
    }

    /// Notes a problem.
    pub fn push(&mut self, problem: Problem) {
        self.count += 1;
        let is_new_kind = || !self.first.iter().rev().any(|other| other.is_like(&problem));
        let listed = self.first.len();
        if listed < MAX_PROBLEMS || (listed < MAX_WITH_KINDS && is_new_kind()) {
            self.first.push(problem);
        }
    }

    /// An error unless there is none. It has them in the order of their places.
    pub fn into_result(mut self) -> Result<(), Self> {
        self.first.sort_by(|one, other| one.place.cmp(&other.place));
        if self.count == 0 { Ok(()) } else { Err(self) }
    }

    /// The problems, each on a line of its own after a line break.
    pub fn lines(&self) -> String {
        let mut lines: String = self.first.iter().map(|problem| format!("\n  {problem}")).collect();
        if self.count > self.first.len() {
            lines += &format!("\n  and {} more", self.count - self.first.len());
        }
        lines
    }

    /// Notes an entry that cannot be applied, under the column that is to blame.
    pub(super) fn refuse(&mut self, place: &Place, error: &UpdateError) {
        let column = match error {
            UpdateError::Nameless | UpdateError::PartialName => "given_name / family_name",
            UpdateError::Clash(_) => "username",
            UpdateError::Unit(_) | UpdateError::Affiliated => "unit",
            UpdateError::NoSuchAffiliation | UpdateError::TooManyAffiliations => "affiliation",
            _ => "id",
        };
        self.add(place.clone(), Some(column), error.to_cause());
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let cause = self.after_value(self.cause.to_string());
        json!({"place": self.place.to_string(), "column": self.column, "cause": cause})
            .serialize(to)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = self.after_value(self.cause.to_string());
        match &self.column {
            Some(column) => write!(f, "{}, column {column}: {cause}", self.place),
            None => write!(f, "{}: {cause}", self.place),
        }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "nothing was imported:{}", self.lines())
    }
}

impl std::error::Error for Problems {}
