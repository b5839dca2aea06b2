//! The names of the settings, and what a mistyped one was meant to be.

use std::env::VarError;

const PREFIX: &str = "CARDPASS_";
/// The most slips of the hand in a name that is still taken for a setting's.
const MAX_SLIPS: usize = 2;

pub fn variable(name: &str) -> String {
    format!("{PREFIX}{}", name.to_uppercase())
}

fn all() -> impl Iterator<Item = &'static str> {
    DEFAULTS.lines().filter_map(|line| line.split(' ').next()).filter(|it| !it.is_empty())
}

fn nearest(typed: &str) -> Option<&'static str> {
    let typed = typed.to_lowercase().replace('-', "_");
    let slips = all().map(|name| (strsim::damerau_levenshtein(&typed, name), name));
    // Among short names, two slips lead to another word.
    slips.filter(|&(slips, name)| slips <= MAX_SLIPS.min(name.len() / 3)).min().map(|it| it.1)
}

pub fn hint(typed: &str) -> String {
    nearest(typed).map(|name| format!("; did you mean {name}?")).unwrap_or_default()
}

/// A variable of a setting whose value is not UTF-8, if there is one.
pub fn undecodable_variable() -> Option<String> {
    all().map(variable).find(|name| matches!(std::env::var(name), Err(VarError::NotUnicode(_))))
}

/// The variables that begin like ours and are none, each with the one that it is close to.
/// Kubernetes sets such variables for a service named cardpass, so only those are errors.
pub fn strange_variables() -> Vec<(String, Option<String>)> {
    let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let is_ours = |name: &str| all().chain(["data"]).any(|it| variable(it) == name);
    let strange = names.filter(|name| name.starts_with(PREFIX) && !is_ours(name));
    strange.map(|name| (name.clone(), nearest(&name[PREFIX.len()..]).map(variable))).collect()
}

/// Every setting, with its default. `docs/reference/settings.md` describes them.
pub const DEFAULTS: &str = include_str!("defaults.toml");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_traced_to_its_setting_and_another_word_is_not() {
        for typed in ["GRACE_SECOND", "grace-seconds", "garce_seconds", "Grace_Seconds"] {
            assert_eq!(nearest(typed), Some("grace_seconds"));
        }
        for other in ["PORT", "SERVICE_HOST", "BIN", "PORT_443_TCP"] {
            assert_eq!(nearest(other), None);
        }
    }
}
