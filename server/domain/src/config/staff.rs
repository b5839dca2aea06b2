//! Who enters the back office, and how long their roles last.

use cardpass_protocol::Level;
use cardpass_store::settings::{InvalidSetting, parsed, within};
use serde::Deserialize;

/// Who enters the back office, and how long their roles last.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct StaffSettings {
    #[serde(deserialize_with = "parsed")]
    pub office_level: Level,
    pub temporary_right_days: u32,
    pub review_months: u32,
    pub staff_unused_months: u32,
}

impl StaffSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("temporary_right_days", self.temporary_right_days, 1..=366)?;
        within("review_months", self.review_months, 1..=60)?;
        within("staff_unused_months", self.staff_unused_months, 0..=120)
    }
}
