//! The kinds of value that a setting can have.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};
use url::Url;

use crate::support::named::named;

/// An address that may hold a password, and is therefore never printed.
#[derive(Clone, Deserialize)]
pub struct SecretUrl(#[serde(deserialize_with = "parsed")] Url);

impl SecretUrl {
    /// The whole address.
    pub fn expose(&self) -> &Url {
        &self.0
    }
}

impl FromStr for SecretUrl {
    type Err = url::ParseError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

impl fmt::Debug for SecretUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:(hidden)", self.0.scheme())
    }
}

/// A password, which is never printed.
#[derive(Clone, Deserialize)]
pub struct Password(String);

impl Password {
    /// Its text.
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(hidden)")
    }
}

/// A file, or an `http` or `https` URL.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub enum Location {
    File(PathBuf),
    Url(SecretUrl),
}

impl FromStr for Location {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if !text.contains("://") {
            return Ok(Self::File(text.into()));
        }
        let location = Url::parse(text).ok().and_then(|url| match url.scheme() {
            "http" | "https" => Some(Self::Url(SecretUrl(url))),
            "file" => url.to_file_path().ok().map(Self::File),
            _ => None,
        });
        location.ok_or("it must be a file's name, or an http or https URL")
    }
}

/// A server's name or address, and its port.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Host {
    pub name: String,
    pub port: u16,
}

impl FromStr for Host {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let host = text.rsplit_once(':').and_then(|(name, port)| {
            let name = match url::Host::parse(name).ok()? {
                url::Host::Ipv6(address) => address.to_string(),
                other => other.to_string(),
            };
            Some(Self { name, port: port.parse().ok()? })
        });
        host.ok_or("it must be HOST:PORT")
    }
}

/// The one version of TLS that the card port speaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CardTls {
    /// It hides the card's certificate, and needs RSA-PSS of an RSA card.
    V1_3,
    /// For RSA cards that cannot do PSS.
    V1_2,
}

impl FromStr for CardTls {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "1.3" => Ok(Self::V1_3),
            "1.2" => Ok(Self::V1_2),
            _ => Err(r#"it must be "1.3" or "1.2""#),
        }
    }
}

named! {
    /// A field that a person's entry may lack.
    pub enum Datum {
        Email = "email",
        Born = "born",
        Address = "address",
        Document = "document",
        Username = "username",
        Organisation = "organisation",
    }
}

named! {
    /// How the server writes its log.
    pub enum LogFormat {
        /// Text on a terminal, and JSON elsewhere.
        Auto = "auto",
        Json = "json",
        Text = "text",
    }
}

pub(super) fn parsed<'de, D, T>(from: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: fmt::Display>,
{
    String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
}

/// The empty text is no value.
pub(super) fn optional<'de, D, T>(from: D) -> Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: fmt::Display>,
{
    let text = Some(String::deserialize(from)?).filter(|text| !text.is_empty());
    text.map(|text| text.parse().map_err(serde::de::Error::custom)).transpose()
}

/// A list, or one text with commas, which is all that the environment can hold.
pub(super) fn list<'de, D, T>(from: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: fmt::Display>,
{
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a list of texts")]
    enum Given {
        Text(String),
        List(Vec<String>),
    }

    let text = match Given::deserialize(from)? {
        Given::Text(text) => text,
        Given::List(list) => list.join(","),
    };
    let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
    items.map(|item| item.parse().map_err(serde::de::Error::custom)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_host_needs_its_port(name in "[a-z]{1,8}(\\.[a-z]{2,4})?|10\\.0\\.0\\.[1-9]", port: u16) {
            prop_assert!(name.parse::<Host>().is_err());
            prop_assert_eq!(format!("{name}:{port}").parse(), Ok(Host { name, port }));
            prop_assert_eq!(format!("[::1]:{port}").parse(), Ok(Host { name: "::1".into(), port }));
        }

        #[test]
        fn a_url_is_never_taken_for_a_file(scheme in "[a-z]{1,5}|https?", rest in "[ -~]{0,20}") {
            prop_assume!(scheme != "file");
            let read = format!("{scheme}://{rest}").parse();
            prop_assert!(!matches!(read, Ok(Location::File(_))));
            prop_assert!(read.is_err() || scheme.starts_with("http"));
        }
    }
}
