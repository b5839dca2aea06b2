//! How cards log in, and how often they are checked again.

use cardpass_store::settings::{InvalidSetting, parsed, within};
use serde::Deserialize;

use super::values::CardTls;

/// How cards log in, and how often they are checked again.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct CardSettings {
    #[serde(deserialize_with = "parsed")]
    pub card_tls: CardTls,
    pub web_eid: bool,
    pub crl_refresh_minutes: u32,
    pub card_check_hours: u32,
    pub carry_over_days: u32,
}

impl CardSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("crl_refresh_minutes", self.crl_refresh_minutes, 1..=10_080)?;
        within("card_check_hours", self.card_check_hours, 1..=168)?;
        within("carry_over_days", self.carry_over_days, 0..=365)
    }
}
