//! The hosts to which Web Push messages may go. An app names its own endpoint, so without this
//! list it could have the issuer post to any address.

use std::str::FromStr;

use url::Url;

/// A host name, perhaps with `*.` before it and a port after it.
#[derive(Debug, Clone)]
pub struct PushHost {
    /// Whether it began with `*.`, and so stands for the hosts below `name`.
    is_wildcard: bool,
    name: String,
    port: Option<u16>,
}

impl FromStr for PushHost {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let host = text.strip_prefix("*.").unwrap_or(text);
        let url = match Url::parse(&format!("https://{host}")) {
            Ok(url) if !host.contains(['/', '@', '*', '?', '#']) => url,
            _ => return Err("it must be a host such as push.example.org or *.push.example.org"),
        };
        let name = url.host_str().unwrap_or_default().to_owned();
        Ok(Self { is_wildcard: host != text, name, port: url.port() })
    }
}

impl PushHost {
    pub(super) fn covers(&self, url: &Url) -> bool {
        let Some(prefix) = url.host_str().and_then(|host| host.strip_suffix(&self.name)) else {
            return false;
        };
        let is_host = if self.is_wildcard { prefix.ends_with('.') } else { prefix.is_empty() };
        is_host && url.port() == self.port
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_host_covers_only_itself_or_what_lies_below_it(label in "[a-z]{1,8}") {
            let covers = |host: &str, endpoint: String| {
                host.parse::<PushHost>().unwrap().covers(&endpoint.parse().unwrap())
            };
            let below = format!("https://{label}.push.example/1");
            prop_assert!(covers("*.push.example", below.clone()) && !covers("push.example", below));
            for other in [
                format!("https://{label}push.example/"),
                format!("https://push.example.{label}/"),
                format!("https://{label}.example/x.push.example"),
                format!("https://{label}.push.example:8443/"),
            ] {
                prop_assert!(!covers("*.push.example", other.clone()) && !covers("push.example", other));
            }
        }
    }
}
