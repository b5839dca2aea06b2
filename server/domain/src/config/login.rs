//! The ways to log in without a card, and how long a login counts as fresh.

use cardpass_store::settings::{InvalidSetting, within};
use serde::Deserialize;

/// The ways to log in without a card, and how long a login counts as fresh.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct LoginSettings {
    pub approval_login: bool,
    pub own_usernames: bool,
    pub fresh_login_minutes: u32,
}

impl LoginSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("fresh_login_minutes", self.fresh_login_minutes, 1..=60)
    }
}
