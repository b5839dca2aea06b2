//! How the audit log is signed, and how long it is kept.

use cardpass_store::settings::{InvalidSetting, optional, within};
use serde::Deserialize;

use super::values::Location;

/// How the audit log is signed, and how long it is kept.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct AuditSettings {
    #[serde(deserialize_with = "optional")]
    pub checkpoints: Option<Location>,
    pub checkpoint_seconds: u32,
    pub audit_months: u32,
}

impl AuditSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("checkpoint_seconds", self.checkpoint_seconds, 1..=86_400)?;
        within("audit_months", self.audit_months, 1..=1200)
    }
}
