//! The ids of stored things. Each kind has its own type.

use std::fmt;
use std::str::FromStr;

use cardpass_store::{generate_id, stored_as_number};
use serde::{Deserialize, Serialize};

/// The text is no id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("this id is 16 hexadecimal digits, such as 7a705f95e8551037")]
pub struct MalformedId;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub i64);

        impl $name {
            /// A new random id.
            pub fn generate() -> Self {
                Self(generate_id())
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:016x}", self.0)
            }
        }

        impl FromStr for $name {
            type Err = MalformedId;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let bytes = hex::FromHex::from_hex(text).or(Err(MalformedId))?;
                Ok(Self(i64::from_be_bytes(bytes)))
            }
        }

        stored_as_number!($name);
    )*};
}

ids! {
    /// A person. The id reveals nothing about them.
    PersonId,
    /// A card's certificate that has logged in.
    CardId,
    /// A relying party.
    PartyId,
    /// A browser's session on the portal.
    SessionId,
    /// A request for a credential.
    RequestId,
    /// One attempt to activate a phone.
    ActivationId,
    /// A part of the issuer's territory or organisation.
    UnitId,
    /// One of a person's affiliations.
    AffiliationId,
    /// A staff account.
    StaffId,
    /// A role that a staff account holds within a unit.
    GrantId,
    /// A system that pushes users over SCIM.
    SourceId,
    /// A user that such a system has pushed.
    ScimUserId,
    /// A file that waits in the office to be imported.
    UploadId,
    /// A party's request that a person approve something.
    ApprovalId,
    /// A party's request for a login, while the browser is on its way.
    AttemptId,
    /// One logout of a browser.
    LogoutId,
}

impl UnitId {
    /// The whole issuer, above every other unit.
    pub const ROOT: Self = Self(0);
}

impl PartyId {
    /// The issuer's own login page, which counts as one party.
    pub const PORTAL: Self = Self(0);
}
