//! What a phone says inside an envelope, and what the issuer answers.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize};

use crate::secret::random;
use crate::{
    AnswerKey, Approval, Approved, Fingerprint, Level, PinProof, PushSubscription, Sealed, Ticket,
    base64url,
};

/// The most allowances in one [`Report`], so that it fits a body.
pub const MAX_ALLOWANCES: usize = 40;

/// What a phone sends. A claim is answered by a sealed [`Grant`](crate::Grant), a wait by
/// [`Waited`], and all else by a [`Report`].
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Message {
    Claim(Claim),
    /// Asks for the time and the standing. `protection` mends the issuer's record, should the
    /// answer to a [`Message::Protect`] have been lost.
    Sync {
        #[serde(flatten)]
        request: Request,
        #[serde(skip_serializing_if = "Option::is_none")]
        protection: Option<SeedProtection>,
    },
    /// Asks for the share that opens a seed under an online PIN.
    Unlock {
        #[serde(flatten)]
        request: Request,
        #[serde(flatten)]
        proof: PinProof,
    },
    /// Ends the credential.
    SignOff(Request),
    /// Asks leave to put the seed under a new PIN or under biometrics. Needs the MAC.
    Protect {
        #[serde(flatten)]
        request: Request,
        protection: SeedProtection,
    },
    /// Asks where wrong codes were typed. Needs the MAC.
    Allowances(Request),
    /// Ends the wait and refills the allowance, at one party or at all. Needs the MAC.
    Refill {
        #[serde(flatten)]
        request: Request,
        #[serde(skip_serializing_if = "Option::is_none")]
        party: Option<String>,
    },
    /// Asks what waits to be approved.
    Approvals(Request),
    /// A long poll, which ends once the answer to [`Message::Approvals`] would have another
    /// revision. It changes nothing, and so has no counter.
    Wait {
        credential: CredentialId,
        revision: String,
    },
    /// Approves. Needs the MAC.
    Approve {
        #[serde(flatten)]
        request: Request,
        #[serde(flatten)]
        approved: Approved,
    },
    /// Declines. With `not_me`, that party's requests are held back for a while.
    Decline {
        #[serde(flatten)]
        request: Request,
        approval: String,
        not_me: bool,
    },
    /// Says where a push service reaches the app, or that none does.
    Push {
        #[serde(flatten)]
        request: Request,
        #[serde(skip_serializing_if = "Option::is_none")]
        address: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        web_push: Option<PushSubscription>,
    },
}

/// Asks for the key to a scanned link.
#[derive(Debug, Serialize, Deserialize)]
pub struct Claim {
    /// From the link.
    pub ticket: Ticket,
    /// The key to which the grant is sealed.
    pub answer_key: AnswerKey,
    /// What the portal will call the phone.
    pub phone_name: String,
    /// The app and its version.
    pub app: String,
    /// What guards the seed on the phone.
    pub protection: SeedProtection,
    /// Whether the app's keys lie in software, where they can be copied.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub software_keys: bool,
}

/// What guards the seed on the phone.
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

/// What every message after the claim holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Request {
    /// The credential whose device key signed.
    pub credential: CredentialId,
    /// Greater than in any earlier request for this credential, so that none can be replayed.
    pub counter: u32,
    /// From the last [`Report`] that the phone has stored. A copy of the phone has an older one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
    /// New in each request, so that no copy of the phone can make the same one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nonce: Option<Nonce>,
    /// The phone's earlier requests with this token. They tell a lost answer from a copy.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unanswered: Vec<Fingerprint>,
}

impl Request {
    /// One without token and nonce.
    pub fn new(credential: CredentialId, counter: u32) -> Self {
        Self { credential, counter, token: None, nonce: None, unanswered: Vec::new() }
    }
}

/// 16 random bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Nonce(#[serde(with = "base64url")] pub [u8; 16]);

impl Nonce {
    /// A new one.
    pub fn draw() -> Self {
        Self(random())
    }
}

/// The answer to [`Message::Wait`].
#[derive(Debug, Serialize, Deserialize)]
pub struct Waited {
    /// Whether the revision is out of date. If not, the phone waits again.
    pub changed: bool,
}

/// The issuer's view of a credential, once it has done what was asked.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether its codes count.
    pub standing: Standing,
    /// Its level of assurance, unless a later version added that level.
    #[serde(deserialize_with = "known_level")]
    pub level: Option<Level>,
    /// The issuer's clock, in milliseconds since 1970.
    pub time_ms: i64,
    /// Only in the answers to [`Message::Allowances`] and [`Message::Refill`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allowances: Option<Vec<Allowance>>,
    /// Only in the answer to [`Message::Approvals`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approvals: Option<Vec<Approval>>,
    /// With the approvals: an opaque name for them and the standing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revision: Option<String>,
    /// For the next request, if this one had a nonce.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
    /// Only in the answer to [`Message::Unlock`], if the PIN was looked at.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pin_tries_left: Option<u8>,
    /// The same, if it was right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share: Option<Sealed>,
}

impl Report {
    /// One with none of the optional members.
    pub fn new(standing: Standing, level: Level, time_ms: i64) -> Self {
        Self {
            standing,
            level: Some(level),
            time_ms,
            allowances: None,
            approvals: None,
            revision: None,
            token: None,
            pin_tries_left: None,
            share: None,
        }
    }
}

fn known_level<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Level>, D::Error> {
    Ok(String::deserialize(from)?.parse().ok())
}

/// A relying party at which wrong codes were typed in the holder's name.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Allowance {
    /// The party's opaque id.
    pub party: String,
    /// What the holder knows it as.
    pub party_name: String,
    /// How many more wrong codes it takes. At 0 it takes no code until a refill.
    pub left: u32,
    /// For how long it takes no code; 0 if there is no wait.
    pub wait_ms: u32,
}

/// Where a credential stands, as far as its phone needs to know.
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

/// A credential's opaque id: 16 lower-case hexadecimal digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct CredentialId(pub i64);

/// The text is no credential id.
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
