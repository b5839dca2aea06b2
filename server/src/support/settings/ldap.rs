//! The values that the settings for a directory have.

use std::net::IpAddr;
use std::str::FromStr;

use url::Url;

/// The address of a directory server, with nothing but its scheme, host and port.
#[derive(Debug, Clone)]
pub struct LdapUrl(Url);

impl LdapUrl {
    /// The address.
    pub fn url(&self) -> &Url {
        &self.0
    }

    /// Whether it can only be this machine.
    pub fn is_loopback(&self) -> bool {
        let host = self.0.host_str().unwrap_or_default().trim_matches(['[', ']']);
        host == "localhost" || host.parse::<IpAddr>().is_ok_and(|it| it.is_loopback())
    }
}

impl FromStr for LdapUrl {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_plain = |url: &Url| {
            matches!(url.scheme(), "ldap" | "ldaps")
                && url.host_str().is_some_and(|host| !host.is_empty())
                && matches!(url.path(), "" | "/")
                && !text.contains(['@', '?', '#'])
        };
        let url = Url::parse(text).ok().filter(is_plain);
        url.map(Self).ok_or("it must be ldaps://HOST:PORT or ldap://HOST:PORT, and no more")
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
        fn only_this_machine_is_loopback(
            host in r"localhost|127\.0\.0\.1|\[::1\]",
            more in r"\.example\.org|@example\.org|:secret@example\.org",
        ) {
            let is_loopback = |text: String| text.parse().map(|it: LdapUrl| it.is_loopback());
            let (own, other) = (format!("ldap://{host}:389"), format!("ldap://{host}{more}"));
            prop_assert_eq!(is_loopback(own), Ok(true));
            prop_assert_ne!(is_loopback(other), Ok(true));
        }
    }
}
