//! A trusted certification authority.

use std::fmt;
use std::str::FromStr;

use crate::certificate::Certificate;
use crate::profile::Profile;

/// A trusted certification authority.
#[derive(Debug)]
pub struct Authority {
    /// Its id in the installation that trusts it.
    pub id: AuthorityId,
    /// Its own certificate.
    pub certificate: Certificate,
    /// What the operator says of its cards.
    pub profile: Profile,
}

/// The id of a trusted authority, which is written as 16 hexadecimal digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AuthorityId(pub i64);

impl fmt::Display for AuthorityId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl FromStr for AuthorityId {
    type Err = hex::FromHexError;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        hex::FromHex::from_hex(text).map(i64::from_be_bytes).map(Self)
    }
}
