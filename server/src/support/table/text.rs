//! The bytes of a text file as characters.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_8859_2, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252, WINDOWS_1257,
};

use super::TableError;

/// How many bytes a guess looks at.
const SAMPLE: usize = 1 << 16;

/// The text, and the encoding's name if that was a guess. Damaged bytes become U+FFFD, so that the
/// caller can name their cell.
pub fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    country: &str,
) -> Result<(Cow<'a, str>, Option<&'static str>), TableError> {
    let named = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| TableError::Encoding(label.to_owned()))
    });
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = marked.or(named.transpose()?).or_else(|| unicode(bytes));
    let encoding = known.unwrap_or_else(|| legacy(bytes, country));
    Ok((encoding.decode_with_bom_removal(bytes).0, known.is_none().then(|| encoding.name())))
}

fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(SAMPLE)];
    let is_half_zeros = |offset| {
        start.iter().skip(offset).step_by(2).filter(|&&it| it == 0).count() > start.len() / 4
    };
    if is_half_zeros(1) {
        return Some(UTF_16LE);
    } else if is_half_zeros(0) {
        return Some(UTF_16BE);
    }
    // UTF-8 with a few damaged bytes must not pass for a legacy encoding, which takes any byte.
    let (sound, damaged) = bytes.utf8_chunks().fold((0, 0), |(sound, damaged), chunk| {
        let letters = chunk.valid().bytes().filter(|&it| it >= 0xc0).count();
        (sound + letters, damaged + usize::from(!chunk.invalid().is_empty()))
    });
    (sound >= damaged).then_some(UTF_8)
}

fn legacy(bytes: &[u8], country: &str) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&it| it == b'\n').filter(|line| !line.is_ascii());
    let sample = Vec::from_iter(lines.flatten().copied().take(SAMPLE));
    detector.feed(&sample, sample.len() < SAMPLE);
    let domain = Vec::from_iter(country.to_lowercase().bytes().filter(u8::is_ascii_lowercase));
    let guess = detector.guess(Some(&domain), Utf8Detection::Deny);
    // A few Baltic names pass for another Latin code page, whose Š and Ž lie where theirs has none.
    let is_baltic = ["EE", "LT", "LV"].contains(&country)
        && [WINDOWS_1250, WINDOWS_1252, ISO_8859_2].contains(&guess)
        && !sample.iter().any(|it| [0x8a, 0x8e, 0x9a, 0x9e].contains(it));
    if is_baltic { WINDOWS_1257 } else { guess }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_name_and_the_country_are_enough_to_tell_a_legacy_encoding() {
        let names = [
            (
                "HR",
                WINDOWS_1250,
                "Kovač Perić Đuro Šimić Žužić Anđela Ćosić ČAČIĆ Müller Mišo Rađa",
            ),
            ("EE", WINDOWS_1257, "Jõe Mägi Šmidt Õun Müürsepp"),
            ("LT", WINDOWS_1257, "Žukauskaitė Šarūnas Jankevičius Kęstutis"),
            ("IT", WINDOWS_1252, "Niccolò Cantù Mosè"),
        ];
        let mut misread = Vec::new();
        for (country, encoding, names) in names {
            for name in names.split(' ') {
                let text = format!("id;given_name;family_name\r\n12345678903;Ana;{name}\r\n");
                if decode(&encoding.encode(&text).0, None, country).unwrap().0 != text {
                    misread.push(name);
                }
            }
        }
        assert!(misread.is_empty(), "{misread:?}");
    }

    #[test]
    fn damaged_utf_8_stays_utf_8() {
        let bytes = ["Šimić Kova".as_bytes(), b"\xe8"].concat();
        assert_eq!(decode(&bytes, None, "HR").unwrap(), ("Šimić Kova\u{fffd}".into(), None));
    }
}
