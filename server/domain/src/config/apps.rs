//! The settings that name the issuer's phone apps.

use std::fmt;
use std::str::FromStr;

use cardpass_store::settings::{InvalidSetting, list, optional, require};
use serde::{Deserialize, Serialize};
use url::Url;

/// The issuer's phone apps.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct AppSettings {
    #[serde(deserialize_with = "list")]
    pub android_apps: Vec<AndroidApp>,
    #[serde(deserialize_with = "list")]
    pub android_certificates: Vec<Fingerprint>,
    #[serde(deserialize_with = "optional")]
    pub android_store: Option<StoreLink>,
    #[serde(deserialize_with = "list")]
    pub ios_apps: Vec<IosApp>,
    #[serde(deserialize_with = "optional")]
    pub ios_store: Option<StoreLink>,
    pub web_app: bool,
}

impl AppSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        let is_paired = self.android_apps.is_empty() == self.android_certificates.is_empty();
        require("android_apps", is_paired, "it and android_certificates need each other")
    }

    pub(super) fn names_native_app(&self) -> bool {
        let has_store = self.android_store.is_some() || self.ios_store.is_some();
        has_store || !self.android_apps.is_empty() || !self.ios_apps.is_empty()
    }
}

const MAX_ID: usize = 255;
const MAX_LINK: usize = 2048;

/// An Android application id.
#[derive(Debug, Clone, Serialize)]
pub struct AndroidApp(String);

impl FromStr for AndroidApp {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_part = |part: &str| {
            part.starts_with(|c: char| c.is_ascii_alphabetic())
                && part.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
        };
        let fits = text.len() <= MAX_ID && text.contains('.') && text.split('.').all(is_part);
        if !fits {
            return Err("it must be an application id such as org.example.id");
        }
        Ok(Self(text.into()))
    }
}

/// The SHA-256 of an app's signing certificate, as Android writes it.
#[derive(Debug, Clone, Serialize)]
pub struct Fingerprint(String);

impl FromStr for Fingerprint {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut bytes = [0; 32];
        hex::decode_to_slice(text.replace(':', ""), &mut bytes)
            .or(Err("it must be a SHA-256 fingerprint: 64 hexadecimal digits, colons or not"))?;
        Ok(Self(bytes.map(|byte| format!("{byte:02X}")).join(":")))
    }
}

/// An Apple team id and a bundle id, joined by a dot.
#[derive(Debug, Clone, Serialize)]
pub struct IosApp(String);

impl FromStr for IosApp {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_team = |team: &str| {
            team.len() == 10 && team.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit())
        };
        let is_part = |part: &str| {
            !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-')
        };
        let (team, bundle) = text.split_once('.').unwrap_or_default();
        let fits = text.len() <= MAX_ID && is_team(team) && bundle.split('.').all(is_part);
        if !fits {
            return Err("it must be a team id and a bundle id, such as ABCDE12345.org.example.id");
        }
        Ok(Self(text.into()))
    }
}

/// An app's page in a store.
#[derive(Debug, Clone)]
pub struct StoreLink(Url);

impl FromStr for StoreLink {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match Url::parse(text) {
            Ok(url) if url.scheme() == "https" && text.len() <= MAX_LINK => Ok(Self(url)),
            _ => Err("it must be an https URL"),
        }
    }
}

impl fmt::Display for StoreLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_fingerprint_is_read_in_any_case_and_written_in_one(bytes: [u8; 32], cut in 0_usize..64) {
            let plain = hex::encode(bytes);
            let written = plain.parse::<Fingerprint>().unwrap().0;
            prop_assert_eq!(written.replace(':', ""), plain.to_uppercase());
            prop_assert_eq!(written.parse::<Fingerprint>().unwrap().0, written);
            prop_assert!(plain[..cut].parse::<Fingerprint>().is_err());
        }

        #[test]
        fn an_app_id_holds_nothing_but_its_parts(id in "[a-z]{1,5}\\.[a-z]{1,5}", odd in "[^a-zA-Z0-9_.-]") {
            prop_assert!(id.parse::<AndroidApp>().is_ok() && id.parse::<IosApp>().is_err());
            let with_team = format!("ABCDE12345.{id}");
            let damaged = format!("{with_team}{odd}");
            prop_assert!(with_team.parse::<IosApp>().is_ok());
            prop_assert!(damaged.parse::<IosApp>().is_err() && damaged.parse::<AndroidApp>().is_err());
        }

        #[test]
        fn only_https_leads_to_a_store(scheme in "javascript|data|http|https", rest in "[a-z]{1,9}") {
            let read = format!("{scheme}://{rest}.example/app").parse::<StoreLink>();
            prop_assert_eq!(read.is_ok(), scheme == "https");
        }
    }
}
