//! The kinds of value that a setting can have.

use std::path::PathBuf;
use std::str::FromStr;

use cardpass_store::named;
use cardpass_store::settings::SecretUrl;
use url::Url;

/// A file, or an `http` or `https` URL.
#[derive(Debug, Clone)]
pub enum Location {
    /// A file, whose path may be relative to the data folder.
    File(PathBuf),
    /// A URL, which may hold a secret.
    Url(SecretUrl),
}

impl FromStr for Location {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if !text.contains("://") {
            return Ok(Self::File(text.into()));
        }
        let location = Url::parse(text).ok().and_then(|url| match url.scheme() {
            "http" | "https" => Some(Self::Url(url.into())),
            "file" => url.to_file_path().ok().map(Self::File),
            _ => None,
        });
        location.ok_or("it must be a file's name, or an http or https URL")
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
    pub enum PersonField {
        /// The e-mail address.
        Email = "email",
        /// The date of birth.
        Born = "born",
        /// The home address.
        Address = "address",
        /// The identity document.
        Document = "document",
        /// The user name.
        Username = "username",
        /// The organisation that they belong to.
        Organisation = "organisation",
    }
}

named! {
    /// How the server writes its log.
    pub enum LogFormat {
        /// Text on a terminal, and JSON elsewhere.
        Auto = "auto",
        /// One JSON object a line.
        Json = "json",
        /// Lines for people to read.
        Text = "text",
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use cardpass_store::settings::Host;

    proptest! {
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
