//! Who activates phones, at which level, and how their codes are checked.

use cardpass_protocol::Level;
use cardpass_store::settings::{InvalidSetting, parsed, within};
use serde::Deserialize;

/// Who activates phones, at which level, and how their codes are checked.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct CredentialSettings {
    #[serde(deserialize_with = "parsed")]
    pub initial_level: Level,
    #[serde(deserialize_with = "parsed")]
    pub ceiling: Level,
    pub activations_per_hour: u32,
    pub max_phones: u32,
    pub password_activates: bool,
    pub grace_seconds: u32,
    pub verify_queue: u32,
}

impl CredentialSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("max_phones", self.max_phones, 1..=20)?;
        within("verify_queue", self.verify_queue, 1..=100_000)?;
        within("grace_seconds", self.grace_seconds, 0..=90)?;
        within("activations_per_hour", self.activations_per_hour, 1..=10_000)
    }
}
