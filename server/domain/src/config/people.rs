//! How people are added, and what is needed of them.

use cardpass_store::settings::{InvalidSetting, list, within};
use serde::Deserialize;

use super::values::PersonField;

/// How people are added, and what is needed of them.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct PeopleSettings {
    pub open_registration: bool,
    #[serde(deserialize_with = "list")]
    pub required_data: Vec<PersonField>,
    pub assumed_affiliation_days: u32,
    pub max_closed_percent: u32,
    pub max_upload_mib: u32,
}

impl PeopleSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("assumed_affiliation_days", self.assumed_affiliation_days, 2..=3650)?;
        within("max_closed_percent", self.max_closed_percent, 0..=100)?;
        within("max_upload_mib", self.max_upload_mib, 1..=256)
    }
}
