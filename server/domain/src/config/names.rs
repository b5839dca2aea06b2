//! The names of the settings, and what a mistyped one was meant to be.

use std::env::VarError;

/// The settings' file name within the data folder.
pub const FILE_NAME: &str = "cardpass.toml";

/// Every setting, with its default. `docs/reference/settings.md` describes them.
pub const DEFAULTS: &str = include_str!("defaults.toml");

const PREFIX: &str = "CARDPASS_";
/// The most typing mistakes in a name that is still taken for a setting's.
const MAX_TYPOS: usize = 2;

/// The environment variable for a setting.
pub fn variable(name: &str) -> String {
    format!("{PREFIX}{}", name.to_uppercase())
}

/// The end of an error message that suggests a similar name, or nothing if there is none.
pub fn hint(typed: &str) -> String {
    nearest(typed).map(|name| format!("; did you mean {name}?")).unwrap_or_default()
}

/// A variable of a setting whose value is not UTF-8, if there is one.
pub fn undecodable_variable() -> Option<String> {
    all().map(variable).find(|name| matches!(std::env::var(name), Err(VarError::NotUnicode(_))))
}

/// The variables that begin with `CARDPASS_` but name no setting, each with the variable that it
/// resembles, if any.
///
/// Kubernetes sets such variables for a service named cardpass. So only one that resembles a
/// setting's is an error.
pub fn unknown_variables() -> Vec<(String, Option<String>)> {
    let mut strange = Vec::new();
    for (name, _) in std::env::vars_os() {
        let Some(name) = name.to_str() else { continue };
        let Some(setting) = name.strip_prefix(PREFIX) else { continue };
        let is_known = all().chain(["data"]).any(|known| variable(known) == name);
        if !is_known {
            strange.push((name.to_owned(), nearest(setting).map(variable)));
        }
    }
    strange
}

fn all() -> impl Iterator<Item = &'static str> {
    DEFAULTS.lines().filter_map(|line| line.split(' ').next()).filter(|name| !name.is_empty())
}

fn nearest(typed: &str) -> Option<&'static str> {
    let typed = typed.to_lowercase().replace('-', "_");
    let distances = all().map(|name| (strsim::damerau_levenshtein(&typed, name), name));
    // A short name is allowed fewer mistakes, since two would make it another word.
    let similar = distances.filter(|&(typos, name)| typos <= MAX_TYPOS.min(name.len() / 3));
    similar.min().map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typo_is_traced_to_its_setting_and_another_word_is_not() {
        for typed in ["GRACE_SECOND", "grace-seconds", "garce_seconds", "Grace_Seconds"] {
            assert_eq!(nearest(typed), Some("grace_seconds"));
        }
        for other in ["PORT", "SERVICE_HOST", "BIN", "PORT_443_TCP"] {
            assert_eq!(nearest(other), None);
        }
    }
}
