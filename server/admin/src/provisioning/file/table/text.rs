//! The bytes of a text file as characters.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use super::error::TableError;

/// A file's characters.
pub struct Text<'a> {
    /// The decoded text, without a byte order mark.
    pub text: Cow<'a, str>,
    /// The name of the encoding, if it had to be guessed.
    pub guessed: Option<&'static str>,
}

/// Decodes by the byte order mark, or else by `label`, or else as the detector says.
pub fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    country: &str,
) -> Result<Text<'a>, TableError> {
    let named = label.map(named).transpose()?;
    let (encoding, start, guessed) = match (Encoding::for_bom(bytes), named) {
        (Some((marked, length)), _) => (marked, length, None),
        (None, Some(named)) => (named, 0, None),
        (None, None) if str::from_utf8(bytes).is_ok() => (UTF_8, 0, None),
        (None, None) => {
            let guess = detect(bytes, country);
            (guess, 0, Some(guess.name()))
        }
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[start..]);
    Ok(Text { text: text.ok_or(TableError::Undecodable(encoding.name()))?, guessed })
}

fn named(label: &str) -> Result<&'static Encoding, TableError> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| TableError::Encoding(label.to_owned()))
}

fn detect(bytes: &[u8], country: &str) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(Some(country.to_ascii_lowercase().as_bytes()), Utf8Detection::Deny)
}
