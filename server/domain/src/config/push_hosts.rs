//! The hosts to which Web Push messages may go. An app names its own endpoint, so without this
//! list it could have the issuer post to any address.

use std::str::FromStr;

use url::Url;

/// A host name, perhaps with `*.` before it and a port after it.
#[derive(Debug, Clone)]
pub struct PushHost {
    is_parent: bool,
    name: String,
    port: Option<u16>,
}

impl FromStr for PushHost {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let host = text.strip_prefix("*.").unwrap_or(text);
        let url = Url::parse(&format!("https://{host}")).ok();
        let url = url.filter(|_| !host.contains(['/', '@', '*', '?', '#']));
        let url = url.ok_or("it must be a host such as push.example.org or *.push.example.org")?;
        let name = url.host_str().unwrap_or_default().to_owned();
        Ok(Self { is_parent: host != text, name, port: url.port() })
    }
}

impl PushHost {
    pub(super) fn covers(&self, url: &Url) -> bool {
        let before = url.host_str().and_then(|host| host.strip_suffix(&self.name));
        let fits =
            |before: &str| if self.is_parent { before.ends_with('.') } else { before.is_empty() };
        url.port() == self.port && before.is_some_and(fits)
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
