//! The rules for portal passwords.

use std::path::PathBuf;

use cardpass_store::settings::{InvalidSetting, optional, require, within};
use serde::Deserialize;

/// The rules for portal passwords.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct PasswordSettings {
    pub password_min_length: u32,
    pub password_max_length: u32,
    pub password_needs_special: bool,
    pub password_refuses_words: bool,
    #[serde(deserialize_with = "optional")]
    pub password_words: Option<PathBuf>,
    pub password_history: u32,
    pub password_min_days: u32,
    pub password_max_days: u32,
    pub password_warning_days: u32,
    pub password_hashers: u32,
}

impl PasswordSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        let has_words = self.password_refuses_words || self.password_words.is_none();
        require("password_words", has_words, "it needs the setting password_refuses_words")?;
        let has_time =
            self.password_max_days == 0 || self.password_min_days < self.password_max_days;
        require("password_min_days", has_time, "it must be less than password_max_days")?;
        within("password_min_length", self.password_min_length, 8..=128)?;
        within("password_max_length", self.password_max_length, self.password_min_length..=256)?;
        within("password_history", self.password_history, 0..=24)?;
        within("password_min_days", self.password_min_days, 0..=30)?;
        within("password_max_days", self.password_max_days, 0..=3650)?;
        within("password_warning_days", self.password_warning_days, 1..=90)?;
        within("password_hashers", self.password_hashers, 1..=256)
    }
}
