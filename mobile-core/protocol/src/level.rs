//! Levels of assurance, as eIDAS names them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How far a login or a credential can be relied on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// Gives limited confidence in the person's identity.
    Low,
    /// Gives substantial confidence in the person's identity.
    Substantial,
    /// Gives the highest confidence in the person's identity.
    High,
}

/// The text names no level.
#[derive(Debug, thiserror::Error)]
#[error("a level is low, substantial or high")]
pub struct UnknownLevel;

impl Level {
    /// The name used in settings, commands and answers.
    pub fn name(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::Substantial => "substantial",
            Self::High => "high",
        }
    }
}

impl FromStr for Level {
    type Err = UnknownLevel;

    fn from_str(text: &str) -> Result<Self, UnknownLevel> {
        [Self::Low, Self::Substantial, Self::High]
            .into_iter()
            .find(|level| level.name().eq_ignore_ascii_case(text))
            .ok_or(UnknownLevel)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
