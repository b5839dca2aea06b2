//! The national id by which a card names its holder.

use std::fmt;
use std::str::FromStr;

/// A country and a person's number in it, in capitals: `HR-12345678903`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct NationalId(String);

/// The text is no national id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "a national id is a country and a number, such as HR-12345678903; the number has up to \
     {MAX_NUMBER} letters, digits, hyphens and plus signs, and at least one digit"
)]
pub struct MalformedNationalId;

const MAX_NUMBER: usize = 64;

impl NationalId {
    /// From a country's two letters and a number.
    pub fn new(country: &str, number: &str) -> Result<Self, MalformedNationalId> {
        let is_number = number.len() <= MAX_NUMBER
            && number.starts_with(|c: char| c.is_ascii_alphanumeric())
            && number.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'+')
            && number.bytes().any(|b| b.is_ascii_digit());
        if !(is_country(country) && is_number) {
            return Err(MalformedNationalId);
        }
        let mut id = [country, number].join("-");
        id.make_ascii_uppercase();
        Ok(Self(id))
    }

    /// Reads `HR-123…`, `PNOHR-123…` or a bare number of `home`, in any letter case.
    pub fn parse(typed: &str, home: &str) -> Result<Self, MalformedNationalId> {
        let typed = &typed.replace(char::is_whitespace, "");
        let with_country = typed.split_once('-').and_then(|(prefix, number)| {
            let (kind, country) = prefix.split_at_checked(prefix.len().checked_sub(2)?)?;
            let is_prefix = kind.is_empty() || kind.eq_ignore_ascii_case("PNO");
            (is_prefix && is_country(country)).then_some((country, number))
        });
        let (country, number) = with_country.unwrap_or((home, typed));
        Self::new(country, number)
    }

    /// The country's two letters.
    pub fn country(&self) -> &str {
        &self.0[..2]
    }

    /// The number alone.
    pub fn number(&self) -> &str {
        &self.0[3..]
    }

    /// The whole id.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Whether the text has the form of an ISO 3166 country code.
pub fn is_country(text: &str) -> bool {
    text.len() == 2 && text.bytes().all(|b| b.is_ascii_alphabetic())
}

impl FromStr for NationalId {
    type Err = MalformedNationalId;

    fn from_str(text: &str) -> Result<Self, MalformedNationalId> {
        Self::parse(text, "")
    }
}

impl fmt::Display for NationalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_spelling_gives_one_id(country in "[A-Z]{2}", number in "[0-9][0-9A-Z+]{0,63}") {
            let id = format!("{country}-{number}");
            for typed in [id.to_lowercase(), format!("pno{id}"), format!(" {number}\t")] {
                prop_assert_eq!(&NationalId::parse(&typed, &country).unwrap().0, &id);
            }
        }

        #[test]
        fn what_is_read_reads_back_the_same(typed in "(PNO|č|.?)[a-zA-Zč]{0,3}-?[-+0-9a-z č]{0,8}") {
            if let Ok(id) = NationalId::parse(&typed, "HR") {
                prop_assert_eq!(NationalId::parse(id.as_str(), "EE"), Ok(id));
            }
        }
    }
}
