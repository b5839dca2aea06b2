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

/// Numbers of other countries pass, and so do a passport's and a tax number, which name their kind.
pub fn check(id: &NationalId) -> Result<(), WrongNumber> {
    let number = id.number().as_bytes();
    let is_digits = number.len() == 11 && number.iter().all(u8::is_ascii_digit);
    let wrong = |form| Err(WrongNumber::Form { country: id.country().into(), form });
    let (last, rest) = number.split_last().ok_or(WrongNumber::Check)?;
    let expected = match id.country() {
        _ if [b"PAS-", b"TIN-", b"TAX-"].iter().any(|kind| number.starts_with(*kind)) => *last,
        "HR" | "EE" | "LT" if !is_digits => return wrong("11 digits"),
        "HR" => croatian(rest),
        "EE" | "LT" => baltic(rest),
        "IT" if number.len() == 16 && number.iter().all(u8::is_ascii_alphanumeric) => italian(rest),
        "IT" => return wrong("16 letters and digits"),
        _ => *last,
    };
    (expected == *last).then_some(()).ok_or(WrongNumber::Check)
}

/// ISO 7064, MOD 11,10.
fn croatian(digits: &[u8]) -> u8 {
    let product = digits.iter().fold(10, |product, digit| match (product + digit - b'0') % 10 {
        0 => 9,
        sum => sum * 2 % 11,
    });
    b'0' + (11 - product) % 10
}

fn baltic(digits: &[u8]) -> u8 {
    let remainder = |first: usize| {
        let weights = (1..=9).cycle().skip(first - 1);
        digits
            .iter()
            .zip(weights)
            .map(|(digit, weight)| u32::from(digit - b'0') * weight)
            .sum::<u32>()
            % 11
    };
    b'0' + [remainder(1), remainder(3)].into_iter().find(|&it| it < 10).unwrap_or(0) as u8
}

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
            let passing = lasts.filter(|it| check(&it.parse().expect("an id")).is_ok());
            assert_eq!(Vec::from_iter(passing), [id]);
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
