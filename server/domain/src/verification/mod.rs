//! The one check of a code, behind every door (M11).
//!
//! Requests are stamped as they arrive and decided in batches. Nothing is answered before the
//! batch, with its audit events, is on disk.

mod answers;
mod batch;
mod decide;
mod flood;
mod guesses;
mod queue;
mod unblock;

use std::net::IpAddr;
use std::sync::Arc;

use cardpass_protocol::{Code, CredentialId, Level};
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

pub use answers::purge_old_answers;
pub use batch::decide_batch;
pub use flood::Floods;
pub use guesses::{Allowance, allowances, clear_wrong_codes};
pub use queue::{Unavailable, Verifier};
pub use unblock::refill;

use crate::people::Handle;
use crate::relying_parties::Party;

/// A party asks whether a person's code is right.
#[derive(Debug, Clone)]
pub struct Request {
    /// Who asks.
    pub party: Arc<Party>,
    /// From where.
    pub address: IpAddr,
    /// When the request arrived. This, and not the time of the decision, picks the step.
    pub at: Time,
    /// Whose code it is said to be.
    pub person: Handle,
    /// `None` if what was typed is not 6 digits.
    pub code: Option<Code>,
    /// What the party wants above its own least level.
    pub min_level: Option<Level>,
    /// Lets the party ask again after a lost answer.
    pub request_id: Option<String>,
}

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

impl Request {
    fn least_level(&self) -> Level {
        self.party.least_level(self.min_level)
    }
}
