//! Names that people type, levels, and credentials' ids.

use cardpass_protocol::text::{MAX_NAME, TextError, line};
use cardpass_protocol::{CredentialId, Level, SeedProtection};
use proptest::prelude::*;
use serde_json::json;

use crate::support::seeded;

#[test]
fn a_name_is_kept_as_typed_but_trimmed() {
    assert_eq!(line(" Ana: R&D <č> \n", MAX_NAME), Ok("Ana: R&D <č>"));
}

#[test]
fn a_names_length_is_counted_in_characters() {
    assert!(line(&"č".repeat(64), MAX_NAME).is_ok());
    assert_eq!(line(&"a".repeat(65), MAX_NAME), Err(TextError::TooLong(64)));
    assert_eq!(line(" \u{a0}\t", MAX_NAME), Err(TextError::Empty));
}

#[test]
fn a_name_can_neither_break_a_line_nor_reorder_it() {
    for inside in ['\0', '\n', '\u{1b}', '\u{85}', '\u{2028}', '\u{202e}', '\u{2066}'] {
        assert_eq!(line(&format!("a{inside}b"), MAX_NAME), Err(TextError::Control), "{inside:?}");
    }
}

#[test]
fn levels_rise_from_low_to_high() {
    assert!(Level::Low < Level::Substantial && Level::Substantial < Level::High);
}

#[test]
fn a_protection_has_one_name_in_json_and_in_text() {
    for protection in [SeedProtection::Pin, SeedProtection::Biometrics, SeedProtection::OnlinePin] {
        assert_eq!(json!(protection), protection.name());
        assert_eq!(SeedProtection::named(protection.name()), Some(protection));
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn an_accepted_line_is_short_plain_and_accepted_again(text in "(?s).{0,12}", limit in 0..12usize) {
        if let Ok(accepted) = line(&text, limit) {
            prop_assert!((1..=limit).contains(&accepted.chars().count()));
            prop_assert!(!accepted.contains(char::is_control));
            prop_assert_eq!(line(accepted, limit), Ok(accepted));
        }
    }

    #[test]
    fn a_level_is_one_of_three_names_in_any_case(text in "(?i-u)(low|substantial|high)x?|[a-z]{0,5}") {
        let name = text.to_ascii_lowercase();
        match text.parse::<Level>() {
            Ok(level) => {
                prop_assert_eq!(json!(level), json!(name));
                prop_assert_eq!(level.to_string(), name);
            }
            Err(_) => prop_assert!(!["low", "substantial", "high"].contains(&name.as_str())),
        }
    }

    #[test]
    fn every_credential_id_reads_back(id in any::<i64>().prop_map(CredentialId)) {
        prop_assert_eq!(id.to_string().parse::<CredentialId>().unwrap(), id);
        prop_assert_eq!(serde_json::from_value::<CredentialId>(json!(id)).unwrap(), id);
    }

    #[test]
    fn a_credential_id_is_sixteen_hexadecimal_digits(text in "[0-9a-fA-F]{14,16}.?|.*") {
        let fits = text.len() == 16 && text.bytes().all(|b| b.is_ascii_hexdigit());
        prop_assert_eq!(text.parse::<CredentialId>().is_ok(), fits);
    }
}
