//! The plain types that every concept shares.

use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;

pub use cardpass_protocol::{CredentialId, Level};

use crate::support::store::{draw_id, stored_as_number};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub i64);

        impl $name {
            /// A new random id.
            pub fn draw() -> Self {
                Self(draw_id())
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:016x}", self.0)
            }
        }

        impl FromStr for $name {
            type Err = hex::FromHexError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                hex::FromHex::from_hex(text).map(i64::from_be_bytes).map(Self)
            }
        }

        stored_as_number!($name);
    )*};
}

ids! {
    /// Stands for a person everywhere, and says nothing about them.
    PersonId,
    /// A trusted certification authority.
    AuthorityId,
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
    RightId,
    /// A system that pushes users over SCIM.
    SourceId,
    /// One of its users.
    ScimUserId,
    /// A file that waits in the office to be imported.
    UploadId,
    /// A party's request that a person approve something.
    ApprovalId,
}

impl UnitId {
    /// The whole issuer, above every other unit.
    pub const ROOT: Self = Self(0);
}

/// Some units with all that lies below them, by their paths.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scope(Vec<String>);

impl Scope {
    /// The whole issuer.
    pub fn everywhere() -> Self {
        Self(vec!["/".into()])
    }

    /// The units with these paths.
    pub fn of(paths: impl IntoIterator<Item = String>) -> Self {
        let mut paths = Vec::from_iter(paths);
        paths.sort();
        paths.dedup_by(|later, earlier| later.starts_with(earlier.as_str()));
        Self(paths)
    }

    /// Whether the unit with this path lies within it.
    pub fn covers(&self, path: &str) -> bool {
        self.0.iter().any(|top| path.starts_with(top))
    }

    /// Whether it has no unit at all.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Patterns for `path LIKE`, of which a unit within it matches exactly one.
    pub fn patterns(&self) -> Vec<String> {
        self.0.iter().map(|top| format!("{top}%")).collect()
    }
}

impl PartyId {
    /// The issuer's own login page, which counts as one party.
    pub const PORTAL: Self = Self(0);
}

/// A country and a person's number in it, in capitals: `HR-12345678903`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct NationalId(String);

/// The text is no national id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "a national id is a country and a number, such as HR-12345678903; the number has up to \
     {MAX_NUMBER} letters, digits, hyphens and plus signs, and at least one digit"
)]
pub struct MalformedNationalId;

const MAX_NUMBER: usize = 64;

impl NationalId {
    /// From a country's two letters and a number.
    pub fn new(country: &str, number: &str) -> Result<Self, MalformedNationalId> {
        let is_number = number.len() <= MAX_NUMBER
            && number.starts_with(|c: char| c.is_ascii_alphanumeric())
            && number.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'+')
            && number.bytes().any(|b| b.is_ascii_digit());
        if !(is_country(country) && is_number) {
            return Err(MalformedNationalId);
        }
        let mut id = [country, number].join("-");
        id.make_ascii_uppercase();
        Ok(Self(id))
    }

    /// Reads `HR-123…`, `PNOHR-123…` or a bare number of `home`, in any letter case.
    pub fn parse(typed: &str, home: &str) -> Result<Self, MalformedNationalId> {
        let typed = typed.trim();
        let with_country = typed.split_once('-').and_then(|(prefix, number)| {
            let (kind, country) = prefix.split_at_checked(prefix.len().checked_sub(2)?)?;
            let is_prefix = kind.is_empty() || kind.eq_ignore_ascii_case("PNO");
            (is_prefix && is_country(country)).then_some((country, number))
        });
        let (country, number) = with_country.unwrap_or((home, typed));
        Self::new(country, number)
    }

    /// The country's two letters.
    pub fn country(&self) -> &str {
        &self.0[..2]
    }

    /// The number alone.
    pub fn number(&self) -> &str {
        &self.0[3..]
    }

    /// The whole id.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Whether the text has the form of an ISO 3166 country code.
pub fn is_country(text: &str) -> bool {
    text.len() == 2 && text.bytes().all(|b| b.is_ascii_alphabetic())
}

impl FromStr for NationalId {
    type Err = MalformedNationalId;

    fn from_str(text: &str) -> Result<Self, MalformedNationalId> {
        Self::parse(text, "")
    }
}

impl fmt::Display for NationalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Who makes a change, and from which address.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Actor {
    /// Somebody at the command line, by their account's name.
    Operator(String),
    /// A person on the portal.
    Person(PersonId, IpAddr),
    /// A browser that has not logged in.
    Visitor(IpAddr),
    /// A phone's app.
    Phone(IpAddr),
    /// A relying party.
    Party(PartyId, IpAddr),
    /// A member of staff in the office.
    Staff(StaffId, IpAddr),
    /// A source system that sends its changes, by its name.
    Source(String, IpAddr),
    /// The server by itself.
    System,
}

impl fmt::Display for Actor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Operator(name) => write!(f, "operator:{name}"),
            Self::Person(id, _) => write!(f, "person:{id}"),
            Self::Visitor(_) => f.write_str("visitor"),
            Self::Phone(_) => f.write_str("phone"),
            Self::Party(id, _) => write!(f, "party:{id}"),
            Self::Staff(id, _) => write!(f, "staff:{id}"),
            Self::Source(name, _) => write!(f, "source:{name}"),
            Self::System => f.write_str("system"),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_spelling_gives_one_id(country in "[A-Z]{2}", number in "[0-9][0-9A-Z+]{0,63}") {
            let id = format!("{country}-{number}");
            for typed in [id.to_lowercase(), format!("pno{id}"), format!(" {number}\t")] {
                prop_assert_eq!(&NationalId::parse(&typed, &country).unwrap().0, &id);
            }
        }

        #[test]
        fn what_is_read_reads_back_the_same(typed in "(PNO|č|.?)[a-zA-Zč]{0,3}-?[-+0-9a-z č]{0,8}") {
            if let Ok(id) = NationalId::parse(&typed, "HR") {
                prop_assert_eq!(NationalId::parse(id.as_str(), "EE"), Ok(id));
            }
        }
    }
}
