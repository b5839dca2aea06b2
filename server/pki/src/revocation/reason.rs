//! Why a certificate was revoked, after RFC 5280, section 5.3.1.

use std::str::FromStr;

use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

/// A reason, with its code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    /// No reason was given, or one that is not known.
    Unspecified = 0,
    /// The key may be in other hands, as when a card is lost.
    KeyCompromise = 1,
    /// The CA's key may be in other hands.
    CaCompromise = 2,
    /// The holder's name or other details have changed.
    AffiliationChanged = 3,
    /// Another certificate has replaced it.
    Superseded = 4,
    /// It is no longer needed.
    CessationOfOperation = 5,
    /// It is suspended, and may become good again.
    Hold = 6,
    /// The holder is no longer entitled to it.
    PrivilegeWithdrawn = 9,
}

/// A revocation or a hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Revocation {
    /// When it took effect.
    pub at: Time,
    /// Why it was made.
    pub reason: Reason,
}

impl Revocation {
    /// Whether it is for good. Only a hold can be taken back.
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

    /// The reason with this code. An unknown code still revokes, as `Unspecified`.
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
        if let Some(&(reason, _)) = Self::NAMED.iter().find(|(_, name)| *name == text) {
            return Ok(reason);
        }
        let names = Self::NAMED.map(|(_, name)| name);
        Err(format!("a reason is one of {}", names.join(", ")))
    }
}
