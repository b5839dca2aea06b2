//! A credential's id, its status at the issuer, and how the phone protects its seed.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A credential's opaque id: 16 lower-case hexadecimal digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct CredentialId(pub i64);

/// The text is not a credential's id.
#[derive(Debug, thiserror::Error)]
#[error("a credential's id is 16 hexadecimal digits")]
pub struct MalformedCredentialId;

impl FromStr for CredentialId {
    type Err = MalformedCredentialId;

    fn from_str(text: &str) -> Result<Self, MalformedCredentialId> {
        let mut bytes = [0; 8];
        hex::decode_to_slice(text, &mut bytes).map_err(|_| MalformedCredentialId)?;
        Ok(Self(i64::from_be_bytes(bytes)))
    }
}

impl fmt::Display for CredentialId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl TryFrom<String> for CredentialId {
    type Error = MalformedCredentialId;

    fn try_from(text: String) -> Result<Self, MalformedCredentialId> {
        text.parse()
    }
}

impl From<CredentialId> for String {
    fn from(id: CredentialId) -> Self {
        id.to_string()
    }
}

/// A credential's status at its issuer, as far as its phone needs to know.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// Claimed; its first code has not been typed into the portal.
    Pending,
    /// Its codes are accepted.
    Active,
    /// Deleted, or its activation was never finished. The app erases it.
    Ended,
    /// Its codes are refused for now. A standing that the app does not know reads as this.
    #[serde(other)]
    Suspended,
}

/// What protects the seed on the phone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SeedProtection {
    /// A PIN whose tries the phone counts.
    Pin,
    /// The phone's own lock.
    Biometrics,
    /// A PIN whose tries the issuer counts.
    OnlinePin,
}

impl SeedProtection {
    /// Its name in a claim.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pin => "pin",
            Self::Biometrics => "biometrics",
            Self::OnlinePin => "online_pin",
        }
    }

    /// The protection with this name.
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Pin, Self::Biometrics, Self::OnlinePin];
        all.into_iter().find(|protection| protection.name() == name)
    }
}
