//! What a workbook's number format puts before a whole number: `000000` shows 123 as 000123.

/// Excel allows no longer format.
const MAX_FORMAT: usize = 255;

/// The letters and zeros of a format. Its separators are no part of the value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Padding {
    prefix: String,
    least_digits: usize,
}

impl Padding {
    /// `None` if the format adds nothing, or is that of a quantity, a date or a text.
    pub fn of(format: &str) -> Option<Self> {
        let mut padding = Self::default();
        let mut has_digits = false;
        let mut signs = format.chars().take(MAX_FORMAT);
        while let Some(sign) = signs.next() {
            let mut literal = String::new();
            match sign {
                '0' => {
                    padding.least_digits += 1;
                    has_digits = true;
                }
                '#' | '?' => has_digits = true,
                '"' => literal.extend(signs.by_ref().take_while(|&next| next != '"')),
                '\\' => literal.extend(signs.next()),
                // A colour or a language, and the sign whose width is left blank or filled.
                '[' => _ = signs.find(|&next| next == ']'),
                '_' | '*' => _ = signs.next(),
                '.' | ';' => break,
                ' ' | '-' | '(' | ')' => {}
                _ => return None,
            }
            if !has_digits {
                padding.prefix.extend(literal.chars().filter(|sign| sign.is_alphanumeric()));
            }
        }
        let adds = padding.least_digits > 1 || !padding.prefix.is_empty();
        (has_digits && adds).then_some(padding)
    }

    /// The digits of a whole number with what the format puts before them.
    pub fn apply(&self, digits: &str) -> String {
        let zeros = "0".repeat(self.least_digits.saturating_sub(digits.len()));
        [&self.prefix, &zeros, digits].concat()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_zeros_and_letters_before_the_number_are_kept() {
        let shown = |format| Padding::of(format).map(|padding| padding.apply("1234"));
        for format in ["000000", r"000\-000", "[$-41A]000000;@", "\"00\"#", "000000.00_)"] {
            assert_eq!(shown(format).as_deref(), Some("001234"), "{format}");
        }
        assert_eq!(shown(r#""AB "00000"#).as_deref(), Some("AB01234"));
        for format in ["General", "0", "0.00", "#,##0", "@", "dd.mm.yyyy", "00%", r#"0" kn""#] {
            assert_eq!(shown(format), None, "{format}");
        }
    }

    proptest! {
        #[test]
        fn no_format_changes_the_digits(format in r#"[#0"\\\[\]_.;aš -]{0,12}"#, digits in "[0-9]{1,9}") {
            prop_assert!(Padding::of(&format).is_none_or(|padding| padding.apply(&digits).ends_with(&digits)));
        }
    }
}
