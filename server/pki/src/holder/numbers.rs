//! The forms in which cards write a person's number.

use crate::national_id::{NationalId, is_country};

/// A number with ETSI's prefix, such as `PNOHR-123…`.
struct Prefixed<'a> {
    kind: &'a str,
    country: &'a str,
    number: &'a str,
}

fn split_prefix(text: &str) -> Option<Prefixed<'_>> {
    let (prefix, number) = text.split_once('-')?;
    let (kind, country) = prefix.split_at_checked(3)?;
    is_country(country).then_some(Prefixed { kind, country, number })
}

/// Whether a `serialNumber` says that it is a natural person's.
pub fn is_personal(text: &str) -> bool {
    split_prefix(text).is_some_and(|id| ["PNO", "IDC", "PAS", "TIN", "TAX"].contains(&id.kind))
}

/// Whether a `serialNumber` says that it is a legal person's.
pub fn is_of_organisation(text: &str) -> bool {
    split_prefix(text).is_some_and(|id| ["VAT", "NTR", "LEI", "PSD"].contains(&id.kind))
}

/// The person in a `serialNumber`. `country` is that of a bare number.
///
/// A passport's or a tax number keeps its kind, so that it cannot be taken for somebody else's
/// personal number. Only in Italy is the tax code the personal number.
pub fn in_serial_number(text: &str, country: &str) -> Option<NationalId> {
    let id = match split_prefix(text) {
        Some(Prefixed { kind: "PNO" | "IDC", country, number }) => NationalId::new(country, number),
        Some(Prefixed { kind: "TIN" | "TAX", country: "IT", number }) => {
            NationalId::new("IT", number)
        }
        Some(Prefixed { kind: kind @ ("PAS" | "TIN" | "TAX"), country, number }) => {
            NationalId::new(country, &format!("{kind}-{number}"))
        }
        _ => NationalId::new(country, older_form(text, country).unwrap_or(text)),
    };
    id.ok()
}

/// Italy's `IT:` before the tax code, and Croatia's `HR12345678903.1.21`.
fn older_form<'a>(text: &'a str, country: &str) -> Option<&'a str> {
    match country {
        "IT" => text.strip_prefix("IT:"),
        "HR" => text.strip_prefix("HR")?.split('.').next().filter(|oib| fits(oib, "99999999999")),
        _ => None,
    }
}

/// Italian cards begin their common name with the tax code. Their `serialNumber` is the card's,
/// and changes with it.
pub fn italian_tax_code(common_name: &str) -> Option<&str> {
    let (code, _) = common_name.split_once('/')?;
    fits(code, "AAAAAA**A**A***A").then_some(code)
}

/// In `pattern`, `9` is a digit, `A` a letter and `*` either.
fn fits(text: &str, pattern: &str) -> bool {
    text.len() == pattern.len()
        && text.bytes().zip(pattern.bytes()).all(|(byte, kind)| match kind {
            b'9' => byte.is_ascii_digit(),
            b'A' => byte.is_ascii_alphabetic(),
            _ => byte.is_ascii_alphanumeric(),
        })
}

/// The 15 digits of a PIV card's FASC-N that stay when the card is replaced: the person's
/// identifier, and the category and identifier of the organisation that gave it.
pub fn in_fasc_n(octets: &[u8]) -> Option<String> {
    const PERSON: std::ops::Range<usize> = 22..37;
    let octets = <&[u8; 25]>::try_from(octets).ok()?;
    let bit = |place: usize| u32::from(octets[place / 8] >> (7 - place % 8) & 1);
    // Each character has four bits, the least significant first, and one for odd parity.
    let digit = |character: usize| {
        let bits = (0..5).fold(0, |sum, place| sum | bit(character * 5 + place) << place);
        char::from_digit(bits & 0xf, 10).filter(|_| bits.count_ones() % 2 == 1)
    };
    // Cards that identify nobody this way fill the field with zeros or nines.
    let is_filler = |digits: &str| ["0000000000", "9999999999"].contains(&&digits[..10]);
    PERSON.map(digit).collect::<Option<String>>().filter(|digits| !is_filler(digits))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn each_national_form_gives_the_persons_number() {
        for (text, country, id) in [
            ("PNOLV-321922-33032", "EE", "LV-321922-33032"),
            ("IDCES-99999999R", "ES", "ES-99999999R"),
            ("TINIT-RSSMRA80A01H501U", "IT", "IT-RSSMRA80A01H501U"),
            ("IT:RSSMRA80A01H501U", "IT", "IT-RSSMRA80A01H501U"),
            ("HR12345678903.1.21", "HR", "HR-12345678903"),
            ("PASHR-12345678903", "HR", "HR-PAS-12345678903"),
            ("BI123456789", "PT", "PT-BI123456789"),
        ] {
            assert_eq!(in_serial_number(text, country).unwrap().as_str(), id);
        }
        assert_eq!(italian_tax_code("RSSMRA80A01H501U/123456789"), Some("RSSMRA80A01H501U"));
        assert_eq!(italian_tax_code("Rossi Mario/123456789"), None);
    }

    proptest! {
        #[test]
        fn a_fasc_n_reads_back_unless_a_bit_is_wrong(person in "[1-8][0-9]{14}", wrong in 110_usize..185) {
            let mut octets = [0_u8; 25];
            let mut flip = |place: usize| { octets[place / 8] ^= 0x80 >> (place % 8); octets };
            for (character, digit) in (22..).zip(person.bytes().map(|byte| byte - b'0')) {
                let bits = digit | u8::from(digit.count_ones() % 2 == 0) << 4;
                for bit in (0..5).filter(|bit| bits >> bit & 1 == 1) {
                    flip(character * 5 + bit);
                }
            }
            prop_assert_eq!(in_fasc_n(&flip(wrong)), None);
            prop_assert_eq!(in_fasc_n(&flip(wrong)), Some(person));
        }

        #[test]
        fn no_other_kind_of_number_names_a_personal_one(kind in "[A-Zč]{3}", number in "[0-9]{11}") {
            prop_assume!(kind != "PNO" && kind != "IDC");
            let read = in_serial_number(&format!("{kind}HR-{number}"), "HR");
            prop_assert!(read.is_none_or(|id| id.number() != number));
        }
    }
}
