//! The kinds of value that these settings have, and how any setting is read from text.

use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};
use url::Url;

/// An address that may hold a password, and is therefore never printed.
#[derive(Clone, Deserialize)]
pub struct SecretUrl(#[serde(deserialize_with = "parsed")] Url);

impl SecretUrl {
    /// The whole address.
    pub fn expose(&self) -> &Url {
        &self.0
    }
}

impl From<Url> for SecretUrl {
    fn from(url: Url) -> Self {
        Self(url)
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

/// A server's name or address, and its port.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Host {
    /// Its name or IP address.
    pub name: String,
    /// Its TCP port.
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

/// Whether a host's name or address can only be reached from this machine.
pub fn is_this_host(host: &str) -> bool {
    let host = host.trim_matches(['[', ']']);
    let is_named_so = host == "localhost" || host.ends_with(".localhost");
    is_named_so || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

/// Reads a setting from its text form.
pub fn parsed<'de, D, T>(from: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: fmt::Display>,
{
    String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
}

/// Reads a setting from its text form. An empty text gives `None`.
pub fn optional<'de, D, T>(from: D) -> Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: fmt::Display>,
{
    let text = String::deserialize(from)?;
    if text.is_empty() {
        return Ok(None);
    }
    text.parse().map(Some).map_err(serde::de::Error::custom)
}

/// A list, or one text with commas, which is all that the environment can hold.
pub fn list<'de, D, T>(from: D) -> Result<Vec<T>, D::Error>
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
