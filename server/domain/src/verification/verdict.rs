//! The answer to a request to check a code.

use cardpass_protocol::{CredentialId, Level};
use serde::{Deserialize, Serialize};

/// The answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The code was right, and is now spent.
    Accepted {
        /// Whose seed made it.
        credential: CredentialId,
        /// That credential's level.
        level: Level,
        /// The id of its audit event.
        event: i64,
    },
    /// It was not accepted.
    Refused(Reason),
}

/// Why a code was refused, in the order of the checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    /// It is not 6 digits.
    Malformed,
    /// The person is unknown, has no active phone, or lacks an affiliation that the party needs.
    NoCredential,
    /// The allowance of wrong codes is spent, at this party or at all together.
    Blocked,
    /// The person must wait at this party.
    Throttled {
        /// Seconds until the wait ends.
        retry_after: u64,
    },
    /// The phone's level is below the one asked for.
    LevelTooLow,
    /// It has been used.
    Replayed,
    /// It is the previous step's.
    Expired,
    /// It is none of the person's codes. Only this counts as a guess.
    WrongCode,
}

impl Reason {
    /// Its name in answers and in the audit log.
    pub fn name(self) -> &'static str {
        match self {
            Self::Malformed => "malformed",
            Self::NoCredential => "no_credential",
            Self::Blocked => "blocked",
            Self::Throttled { .. } => "throttled",
            Self::LevelTooLow => "level_too_low",
            Self::Replayed => "replayed",
            Self::Expired => "expired",
            Self::WrongCode => "wrong_code",
        }
    }
}
