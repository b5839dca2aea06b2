//! What is wrong in the entries of a source.

use std::fmt;

use cardpass_domain::people::update::UpdateError;
use serde::Serialize;

/// The most problems that are spelt out.
const MAX_PROBLEMS: usize = 100;

/// Something wrong in a source.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Problem {
    /// Such as `row 7`.
    pub place: String,
    /// The column's title, if the problem lies in one.
    pub column: Option<String>,
    /// What is wrong, and often what to do.
    pub cause: String,
}

/// The first problems of a source, and how many it has.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Problems {
    /// The first problems, up to a limit.
    pub first: Vec<Problem>,
    /// How many there are in all.
    pub count: usize,
}

impl Problems {
    /// Notes a problem.
    pub fn add(&mut self, place: &str, column: Option<&str>, cause: impl fmt::Display) {
        self.count += 1;
        if self.first.len() < MAX_PROBLEMS {
            let place = place.to_owned();
            let column = column.map(str::to_owned);
            self.first.push(Problem { place, column, cause: cause.to_string() });
        }
    }

    /// An error unless there is none.
    pub fn into_result(self) -> Result<(), Self> {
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
