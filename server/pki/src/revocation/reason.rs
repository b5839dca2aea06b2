//! Why a certificate was revoked, after RFC 5280, section 5.3.1.

use std::str::FromStr;

use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

/// A reason, with its code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum Reason {
    Unspecified = 0,
    KeyCompromise = 1,
    CaCompromise = 2,
    AffiliationChanged = 3,
    Superseded = 4,
    CessationOfOperation = 5,
    Hold = 6,
    PrivilegeWithdrawn = 9,
}

/// When and why.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Revocation {
    pub at: Time,
    pub reason: Reason,
}

impl Revocation {
    /// Only a hold can be taken back.
    pub fn is_final(self) -> bool {
        self.reason != Reason::Hold
    }
}

impl Reason {
    const NAMED: [(Self, &str); 8] = [
        (Self::Unspecified, "unspecified"),
        (Self::KeyCompromise, "key-compromise"),
        (Self::CaCompromise, "ca-compromise"),
        (Self::AffiliationChanged, "affiliation-changed"),
        (Self::Superseded, "superseded"),
        (Self::CessationOfOperation, "cessation-of-operation"),
        (Self::Hold, "hold"),
        (Self::PrivilegeWithdrawn, "privilege-withdrawn"),
    ];

    /// A code that is not known still revokes.
    pub fn of(code: u32) -> Self {
        let mut known = Self::NAMED.into_iter().map(|(reason, _)| reason);
        known.find(|&reason| reason as u32 == code).unwrap_or(Self::Unspecified)
    }

    /// Its name in a trust profile and in the audit log.
    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|(reason, _)| *reason == self).map_or("", |(_, name)| name)
    }
}

impl FromStr for Reason {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::NAMED.iter().find(|(_, name)| *name == text).map(|(reason, _)| *reason);
        found.ok_or_else(|| format!("a reason is one of {}", Self::NAMED.map(|it| it.1).join(", ")))
    }
}
