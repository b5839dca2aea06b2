//! When people are warned, locked, deleted and erased.

use cardpass_store::settings::{InvalidSetting, within};
use serde::Deserialize;

/// When people are warned, locked, deleted and erased.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct LifecycleSettings {
    pub grace_days_employee: u32,
    pub grace_days_associate: u32,
    pub grace_days_student: u32,
    pub grace_days_guest: u32,
    pub max_grace_days: u32,
    pub deletion_days: u32,
    pub erasure_months: u32,
    pub unused_months: u32,
    pub misconduct_days: u32,
    pub misconduct_suspensions: u32,
    pub applicant_days: u32,
    pub warning_days: u32,
}

impl LifecycleSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("max_grace_days", self.max_grace_days, 0..=3650)?;
        within("grace_days_employee", self.grace_days_employee, 0..=self.max_grace_days)?;
        within("grace_days_associate", self.grace_days_associate, 0..=self.max_grace_days)?;
        within("grace_days_student", self.grace_days_student, 0..=self.max_grace_days)?;
        within("grace_days_guest", self.grace_days_guest, 0..=self.max_grace_days)?;
        within("deletion_days", self.deletion_days, 0..=3650)?;
        within("erasure_months", self.erasure_months, 0..=120)?;
        within("unused_months", self.unused_months, 0..=120)?;
        within("misconduct_days", self.misconduct_days, 0..=3650)?;
        within("misconduct_suspensions", self.misconduct_suspensions, 1..=100)?;
        within("applicant_days", self.applicant_days, 1..=365)?;
        within("warning_days", self.warning_days, 1..=90)
    }
}
