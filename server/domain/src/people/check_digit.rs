//! The check digits of the national numbers of Croatia, Estonia, Lithuania and Italy.

use cardpass_pki::NationalId;

/// A number that its country cannot have given out.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum WrongNumber {
    #[error("a number of {country} has {form}")]
    Form { country: String, form: &'static str },
    #[error("its check digit does not fit the rest, so a character is mistyped")]
    Check,
}

/// Checks a number's form and its check digit. Numbers of other countries pass. So do passport
/// and tax numbers, which begin with their kind.
pub fn check(id: &NationalId) -> Result<(), WrongNumber> {
    let number = id.number().as_bytes();
    if [b"PAS-", b"TIN-", b"TAX-"].iter().any(|kind| number.starts_with(*kind)) {
        return Ok(());
    }
    let is_digits = number.len() == 11 && number.iter().all(u8::is_ascii_digit);
    let wrong = |form| Err(WrongNumber::Form { country: id.country().into(), form });
    let (last, rest) = number.split_last().ok_or(WrongNumber::Check)?;
    let expected = match id.country() {
        "HR" | "EE" | "LT" if !is_digits => return wrong("11 digits"),
        "HR" => croatian(rest),
        "EE" | "LT" => baltic(rest),
        "IT" if number.len() == 16 && number.iter().all(u8::is_ascii_alphanumeric) => italian(rest),
        "IT" => return wrong("16 letters and digits"),
        _ => return Ok(()),
    };
    if expected != *last {
        return Err(WrongNumber::Check);
    }
    Ok(())
}

/// ISO 7064, MOD 11,10.
fn croatian(digits: &[u8]) -> u8 {
    let product = digits.iter().fold(10, |product, digit| match (product + digit - b'0') % 10 {
        0 => 9,
        sum => sum * 2 % 11,
    });
    b'0' + (11 - product) % 10
}

/// A weighted sum modulo 11. If that gives 10, the weights begin at 3, and a second 10 counts as 0.
fn baltic(digits: &[u8]) -> u8 {
    for first_weight in [1, 3] {
        let weights = (1..=9).cycle().skip(first_weight - 1);
        let weighted = digits.iter().zip(weights);
        let sum: u32 = weighted.map(|(digit, weight)| u32::from(digit - b'0') * weight).sum();
        if sum % 11 < 10 {
            return b'0' + (sum % 11) as u8;
        }
    }
    b'0'
}

/// The letter of a codice fiscale. The first, third and further odd characters count by a table.
fn italian(characters: &[u8]) -> u8 {
    const ODD: [u32; 26] = [
        1, 0, 5, 7, 9, 13, 15, 17, 19, 21, 2, 4, 18, 20, 11, 3, 6, 8, 12, 14, 16, 10, 22, 25, 24,
        23,
    ];
    let values = characters.iter().enumerate().map(|(place, c)| {
        let rank = if c.is_ascii_digit() { c - b'0' } else { c - b'A' };
        if place % 2 == 0 { ODD[usize::from(rank)] } else { rank.into() }
    });
    b'A' + (values.sum::<u32>() % 26) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_one_last_character_fits() {
        let valid = [
            "HR-12345678903",
            "HR-00000000010",
            "HR-99999999994",
            "EE-18501010011",
            "LT-18501010114",
            "IT-TSTPRV80A01Z999E",
        ];
        for id in valid {
            let lasts = ('0'..='9').chain('A'..='Z').map(|c| format!("{}{c}", &id[..id.len() - 1]));
            let passing = lasts.filter(|typed| check(&typed.parse().expect("an id")).is_ok());
            assert_eq!(passing.collect::<Vec<_>>(), [id]);
        }
    }

    #[test]
    fn only_personal_numbers_of_these_countries_are_checked() {
        let outcome = |id: &str| check(&id.parse().expect("an id"));
        assert_eq!([outcome("FI-1"), outcome("HR-PAS-123")], [Ok(()), Ok(())]);
        assert!(matches!(outcome("HR-1234567890"), Err(WrongNumber::Form { .. })));
        assert!(matches!(outcome("IT-TSTPRV80A01Z99-E"), Err(WrongNumber::Form { .. })));
    }
}
