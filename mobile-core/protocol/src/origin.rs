//! An issuer's identity: the `https` origin of its portal.

use std::fmt;
use std::net::Ipv6Addr;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// `https://host` or `https://host:port`, in one spelling: lower case, and without port 443.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Origin {
    host: String,
    port: u16,
}

/// Why a text is not an origin.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum OriginError {
    #[error("the address must begin with https://")]
    NotHttps,
    #[error("the address must be a host in ASCII and an optional port, with no user name or path")]
    Host,
    #[error("the port must be a number from 1 to 65535")]
    Port,
}

const SCHEME: &str = "https://";
const MAX_HOST: usize = 253;

impl Origin {
    /// The host name or IP address, without the brackets of IPv6.
    pub fn host(&self) -> &str {
        self.host.trim_matches(['[', ']'])
    }

    /// The port, 443 where none is written.
    pub fn port(&self) -> u16 {
        self.port
    }
}

impl FromStr for Origin {
    type Err = OriginError;

    fn from_str(text: &str) -> Result<Self, OriginError> {
        let text = text.to_ascii_lowercase();
        let rest = text.strip_prefix(SCHEME).ok_or(OriginError::NotHttps)?;
        let rest = rest.strip_suffix('/').unwrap_or(rest);
        if rest.contains(['/', '@', '?', '#']) {
            return Err(OriginError::Host);
        }
        let (host, port) = match rest.rsplit_once(':') {
            Some((host, port)) if !rest.ends_with(']') => (host, parse_port(port)?),
            _ => (rest, 443),
        };
        let host = parse_host(host).ok_or(OriginError::Host)?;
        Ok(Self { host, port })
    }
}

fn parse_port(text: &str) -> Result<u16, OriginError> {
    match text.parse() {
        Ok(port) if port != 0 && !text.starts_with('+') => Ok(port),
        _ => Err(OriginError::Port),
    }
}

fn parse_host(text: &str) -> Option<String> {
    if let Some(rest) = text.strip_prefix('[') {
        let address: Ipv6Addr = rest.strip_suffix(']')?.parse().ok()?;
        return Some(format!("[{address}]"));
    }
    let is_label = |label: &str| {
        !label.is_empty() && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    let is_host_name = text.len() <= MAX_HOST && text.split('.').all(is_label);
    is_host_name.then(|| text.to_owned())
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.port {
            443 => write!(f, "{SCHEME}{}", self.host),
            port => write!(f, "{SCHEME}{}:{port}", self.host),
        }
    }
}

impl TryFrom<String> for Origin {
    type Error = OriginError;

    fn try_from(text: String) -> Result<Self, OriginError> {
        text.parse()
    }
}

impl From<Origin> for String {
    fn from(origin: Origin) -> Self {
        origin.to_string()
    }
}
