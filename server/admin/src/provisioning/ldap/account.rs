//! Whether a directory has disabled an account.

use cardpass_system::clock::{Time, days};

use super::values;

/// Reads one attribute's value: whether it disables the account at that time, if it can be read.
type Rule = fn(&str, Time) -> Option<bool>;

/// The attributes by which directories disable an account, or let it expire.
pub const RULES: [(&str, Rule); 6] = [
    ("userAccountControl", has_disabled_flag),
    ("accountExpires", has_passed_in_ticks),
    ("pwdAccountLockedTime", is_locked_for_good),
    ("pwdEndTime", has_passed),
    ("nsAccountLock", is_true),
    ("shadowExpire", has_passed_in_days),
];

/// Active Directory's `ADS_UF_ACCOUNTDISABLE`.
const DISABLED_FLAG: i64 = 2;

/// The time by which OpenLDAP's password policy marks an administrator's lock.
const LOCKED_FOR_GOOD: &str = "00000101";

fn has_disabled_flag(value: &str, _: Time) -> Option<bool> {
    Some(value.parse::<i64>().ok()? & DISABLED_FLAG != 0)
}

/// Zero means never.
fn has_passed_in_ticks(value: &str, now: Time) -> Option<bool> {
    let ticks: i64 = value.parse().ok()?;
    Some(ticks > 0 && values::from_ticks(ticks) <= now)
}

/// Any other time is a lock after wrong passwords, which a stranger can bring about.
fn is_locked_for_good(value: &str, _: Time) -> Option<bool> {
    Some(value.starts_with(LOCKED_FOR_GOOD))
}

fn has_passed(value: &str, now: Time) -> Option<bool> {
    Some(!value.starts_with("9999") && values::generalized(value)? <= now)
}

fn is_true(value: &str, _: Time) -> Option<bool> {
    value.to_ascii_lowercase().parse().ok()
}

/// Days since 1970. Zero and -1 mean never.
fn has_passed_in_days(value: &str, now: Time) -> Option<bool> {
    let day: i32 = value.parse().ok()?;
    Some(day > 0 && Time(0) + days(day.cast_unsigned()) <= now)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn disables(attribute: &str, value: &str) -> Option<bool> {
        let (_, rule) = RULES.iter().find(|(name, _)| *name == attribute).unwrap();
        rule(value, "2026-06-01".parse().unwrap())
    }

    #[test]
    fn only_a_disabled_or_expired_account_counts_as_disabled() {
        for (attribute, disabled, enabled) in [
            ("userAccountControl", &["514", "66050"][..], &["512", "528", "66048"][..]),
            ("accountExpires", &["134116992000000000"], &["0", "9223372036854775807"]),
            ("pwdAccountLockedTime", &["000001010000Z"], &["20260531120000Z"]),
            ("pwdEndTime", &["20260531120000Z"], &["20260601120000Z", "99991231235959Z"]),
            ("nsAccountLock", &["TRUE", "true"], &["FALSE"]),
            ("shadowExpire", &["1", "20000"], &["-1", "0", "99999"]),
        ] {
            for value in disabled {
                assert_eq!(disables(attribute, value), Some(true), "{value}");
            }
            for value in enabled {
                assert_eq!(disables(attribute, value), Some(false), "{value}");
            }
        }
    }

    proptest! {
        #[test]
        fn a_value_with_other_letters_disables_nobody(value in "[-1-9]{0,19}[čx][0-9Z]{0,4}") {
            for (attribute, _) in RULES {
                prop_assert_ne!(disables(attribute, &value), Some(true));
            }
        }

        #[test]
        fn every_number_of_ticks_or_days_is_read(ticks: i64, day: i32) {
            prop_assert!(disables("accountExpires", &ticks.to_string()).is_some());
            prop_assert!(disables("shadowExpire", &day.to_string()).is_some());
        }
    }
}
