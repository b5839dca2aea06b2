//! Who the issuer is, where people reach it, and in which language.

use std::path::PathBuf;

use cardpass_protocol::Origin;
use cardpass_protocol::text::{MAX_NAME, line};
use cardpass_store::settings::{InvalidSetting, parsed, require};
use cardpass_system::clock::Zone;
use serde::Deserialize;

use super::departures::{self, Departure};

const MAX_CONTACT: usize = 200;

/// Who the issuer is, where people reach it, and in which language.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct IssuerSettings {
    pub url: Origin,
    pub card_url: Origin,
    pub country: String,
    pub issuer_name: String,
    pub contact: String,
    pub pages: PathBuf,
    pub language: String,
    #[serde(deserialize_with = "parsed")]
    pub time_zone: Zone,
    #[serde(deserialize_with = "departures::list")]
    pub accepted_departures: Vec<Departure>,
}

impl IssuerSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        let is_country =
            self.country.len() == 2 && self.country.bytes().all(|byte| byte.is_ascii_uppercase());
        require("country", is_country, "it must be two letters, such as HR")?;
        require("card_url", self.card_url != self.url, "it needs another port or host than url")?;
        line(&self.issuer_name, MAX_NAME)
            .map_err(|cause| InvalidSetting { name: "issuer_name", cause: cause.to_string() })?;
        if !self.contact.is_empty() {
            line(&self.contact, MAX_CONTACT)
                .map_err(|cause| InvalidSetting { name: "contact", cause: cause.to_string() })?;
        }
        Ok(())
    }
}
