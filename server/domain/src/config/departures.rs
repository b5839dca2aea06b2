//! The rules from which the issuer departs on purpose.

use serde::de::Error;
use serde::{Deserialize, Deserializer};

/// A setting that departs from a rule, and the issuer's reason for it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Departure {
    /// The setting's name.
    pub setting: String,
    /// Why the issuer accepts it.
    pub reason: String,
}

/// Reads a list of `SETTING: REASON`. In one text, as in the environment, semicolons separate them.
pub(super) fn list<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Departure>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a list of texts")]
    enum Given {
        Text(String),
        List(Vec<String>),
    }

    let items = match Given::deserialize(from)? {
        Given::Text(text) => text.split(';').map(str::to_owned).collect(),
        Given::List(list) => list,
    };
    let filled = items.iter().filter(|item| !item.trim().is_empty());
    let malformed = || D::Error::custom("write each as \"SETTING: why you depart from the rule\"");
    filled.map(|item| parse(item).ok_or_else(malformed)).collect()
}

fn parse(text: &str) -> Option<Departure> {
    let (setting, reason) = text.split_once(':')?;
    let (setting, reason) = (setting.trim(), reason.trim());
    let is_whole = !setting.is_empty() && !reason.is_empty();
    is_whole.then(|| Departure { setting: setting.to_owned(), reason: reason.to_owned() })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_reason_may_hold_any_sign_but_cannot_be_left_out(
            setting in "[a-z_]{1,12}",
            reason in "[!-~]([ -~]{0,30}[!-~])?",
        ) {
            let read = parse(&format!(" {setting} : {reason} "));
            prop_assert_eq!(read, Some(Departure { setting: setting.clone(), reason }));
            prop_assert_eq!(parse(&format!("{setting}: ")), None);
            prop_assert_eq!(parse(&setting), None);
        }
    }
}
