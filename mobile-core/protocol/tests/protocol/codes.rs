//! Making codes, and reading typed ones.

use std::io::Write;

use cardpass_protocol::secret::Secret;
use cardpass_protocol::{Code, MalformedCode, Seed, Step};
use proptest::prelude::*;

use crate::support::{repository, seeded};

#[test]
fn codes_agree_with_rfc_6238() {
    let path = repository().join("../shared/vectors/totp.tsv");
    if !path.exists() {
        assert!(std::env::var_os("CI").is_none(), "{} is missing", path.display());
        // Not `eprintln!`, since the test harness hides what a passing test prints with that.
        writeln!(std::io::stderr(), "skipped: {} is missing", path.display()).unwrap();
        return;
    }
    let table = std::fs::read_to_string(path).unwrap();
    let rows: Vec<_> = table.lines().filter(|row| row.starts_with("SHA256\t")).collect();
    assert_eq!(rows.len(), 6);
    for row in rows {
        let [_, key, time, "30", "8", code] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("unexpected row: {row}");
        };
        let seed = Seed(Secret::from_slice(&hex::decode(key).unwrap()).unwrap());
        let step = Step::at(time.parse::<i64>().unwrap() * 1000);
        assert_eq!(seed.code(step).expose(), &code[2..], "at {time}");
    }
}

#[test]
fn a_step_ends_on_its_thirtieth_second() {
    assert_eq!([-1, 0, 29_999, 30_000].map(|ms| Step::at(ms).0), [-1, 0, 0, 1]);
    assert_eq!([-1, 0, 29_999, 30_000].map(Step::ms_left), [1, 30_000, 1, 30_000]);
}

#[test]
fn anything_but_six_ascii_digits_is_malformed() {
    for typed in ["", "12345", "1234567", "12345a", "+12345", "123.456", "١٢٣٤٥٦", "123456\0"]
    {
        assert_eq!(typed.parse::<Code>(), Err(MalformedCode), "{typed:?}");
    }
}

#[test]
fn neither_a_seed_nor_a_code_can_be_printed() {
    let seed = Seed(Secret::new([7; 32]));
    assert_eq!(format!("{seed:?} {:?}", seed.code(Step(1))), "Seed(Secret(hidden)) Code(hidden)");
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_code_is_read_however_it_is_spaced(typed in "([ \t\n\u{a0}\u{2011}-]{0,2}[0-9]){6} ?") {
        let digits: String = typed.chars().filter(char::is_ascii_digit).collect();
        let code: Code = typed.parse().unwrap();
        prop_assert_eq!(code.expose(), digits);
    }

    #[test]
    fn no_digit_is_dropped_or_invented(typed in "[0-9]{3}.{0,2}[0-9]{2,4}|.*") {
        let digits: String = typed.chars().filter(|c| c.is_alphanumeric()).collect();
        prop_assert!(typed.parse::<Code>().map_or(true, |code| code.expose() == digits));
    }

    #[test]
    fn every_instant_has_a_code_that_reads_back(seed: [u8; 32], unix_ms: i64) {
        let code = Seed(Secret::new(seed)).code(Step::at(unix_ms));
        prop_assert_eq!(code.expose().parse(), Ok(code));
    }
}
