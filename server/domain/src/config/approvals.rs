//! How an approval reaches a phone, and the cooldown after "Not me".

use cardpass_protocol::MAX_PUSH_ADDRESS;
use cardpass_store::settings::{InvalidSetting, list, optional, require, within};
use serde::Deserialize;
use url::Url;

use super::push_hosts::PushHost;
use super::values::Location;

/// How an approval reaches a phone, and the cooldown after "Not me".
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct ApprovalSettings {
    pub approval_hold_minutes: u32,
    #[serde(deserialize_with = "optional")]
    pub push_webhook: Option<Location>,
    #[serde(deserialize_with = "list")]
    pub web_push_hosts: Vec<PushHost>,
}

impl ApprovalSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        let is_url = !matches!(self.push_webhook, Some(Location::File(_)));
        require("push_webhook", is_url, "it must be an http or https URL")?;
        within("approval_hold_minutes", self.approval_hold_minutes, 1..=10_080)
    }

    /// A subscription's endpoint, if it is an `https` URL on one of `web_push_hosts`.
    pub fn push_endpoint(&self, endpoint: &str) -> Option<Url> {
        if endpoint.len() > MAX_PUSH_ADDRESS {
            return None;
        }
        let url = Url::parse(endpoint).ok()?;
        let is_plain =
            url.scheme() == "https" && url.username().is_empty() && url.password().is_none();
        let is_listed = self.web_push_hosts.iter().any(|host| host.covers(&url));
        (is_plain && is_listed).then_some(url)
    }
}
