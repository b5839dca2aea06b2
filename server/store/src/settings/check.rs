//! The checks that the groups of settings share.

use std::ops::RangeInclusive;

/// A setting has a value that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("the setting {name} cannot be used: {cause}")]
pub struct InvalidSetting {
    /// The setting's name.
    pub name: &'static str,
    /// What is wrong with its value.
    pub cause: String,
}

/// Refuses the setting `name` with `cause`, unless `holds`.
pub fn require(name: &'static str, holds: bool, cause: &str) -> Result<(), InvalidSetting> {
    if holds { Ok(()) } else { Err(InvalidSetting { name, cause: cause.to_owned() }) }
}

/// Refuses the setting `name` unless its value is in the range.
pub fn within(
    name: &'static str,
    value: u32,
    range: RangeInclusive<u32>,
) -> Result<(), InvalidSetting> {
    let cause = format!("it must be from {} to {}", range.start(), range.end());
    require(name, range.contains(&value), &cause)
}
