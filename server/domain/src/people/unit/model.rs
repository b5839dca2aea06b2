//! A unit, its name, and the limits on both.

use std::fmt;
use std::str::FromStr;

use cardpass_protocol::text::{TextError, line};
use cardpass_store::Result;
use cardpass_system::normalise::for_search;

use crate::ids::UnitId;

/// The most units of an issuer.
pub const MAX_UNITS: usize = 50_000;

/// The most levels below the issuer.
pub const MAX_DEPTH: usize = 8;

/// The most characters in a unit's name.
const MAX_NAME: usize = 200;

/// One unit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unit {
    /// Its id.
    pub id: UnitId,
    /// The unit above it. Only the whole issuer has none.
    pub parent: Option<UnitId>,
    /// Its own name, without those of the units above it.
    pub name: String,
    /// The ids from the top down to it, by which a [`Scope`](super::Scope) knows it.
    pub path: String,
}

/// What somebody calls a unit: its name, after as many of those above it as it takes to tell it
/// from others, as in `Zagreb / First school`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct UnitName(pub(super) Vec<String>);

/// Why a unit was not found, added or changed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum UnitError {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("a unit's name needs a letter or a digit, and has no slash")]
    Malformed,
    #[error("there is no unit {0:?} here")]
    Unknown(String),
    #[error("{0:?} fits several units; write the one above it too, as in {1:?}")]
    Ambiguous(String, String),
    #[error("there is a unit of that name in that place already")]
    Exists,
    #[error("units lie at most {MAX_DEPTH} levels deep, and there are at most {MAX_UNITS}")]
    TooMany,
    #[error("a unit cannot lie within itself, and the whole issuer stays as it is")]
    Circular,
    #[error("the unit still has units, people, affiliations, sources, API keys or staff rights")]
    InUse,
}

impl FromStr for UnitName {
    type Err = UnitError;

    fn from_str(typed: &str) -> Result<Self, UnitError> {
        let parts = typed.trim().trim_matches('/').split('/').take(MAX_DEPTH + 1);
        let names = parts.map(one_name).collect::<Result<Vec<_>, _>>()?;
        if names.len() > MAX_DEPTH {
            return Err(UnitError::TooMany);
        }
        Ok(Self(names))
    }
}

impl UnitName {
    /// How many units it names.
    pub fn depth(&self) -> usize {
        self.0.len()
    }
}

impl fmt::Display for UnitName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(" / "))
    }
}

/// Validates the name of a single unit.
pub(super) fn one_name(typed: &str) -> Result<String, UnitError> {
    let name = line(typed, MAX_NAME)?;
    if name.contains('/') || for_search(name).is_empty() {
        return Err(UnitError::Malformed);
    }
    Ok(name.to_owned())
}

impl Unit {
    /// How many levels it lies below the whole issuer.
    pub fn depth(&self) -> usize {
        self.path.matches('/').count() - 1
    }
}
