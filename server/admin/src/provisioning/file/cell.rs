//! A cell's text without what spreadsheets and pasting add to it.

use std::borrow::Cow;

use encoding_rs::{WINDOWS_1250, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::table::Cell;

/// What people and databases write for "none".
const PLACEHOLDERS: &[&str] = &[
    "-", "--", "---", "–", "—", "/", "n/a", "N/A", "n.a.", "NULL", "null", "\\N", "NaN", "nan",
    "NaT",
];

/// A cell with this many digits may be a person's number.
pub const LEAST_DIGITS: usize = 9;

/// Why a text that was decoded wrongly is refused.
pub const DAMAGED: Cause = Cause::new("cause.damaged");

/// Why a value was refused, as the end of a sentence that begins with it.
pub type Cause = cardpass_domain::i18n::Message;

/// The text on one line, or `None` if the cell says nothing.
pub fn value<'a>(cell: &'a Cell<'_>, line_break: &str) -> Result<Option<Cow<'a, str>>, Cause> {
    if *cell == Cell::FormulaWithoutResult {
        return Err(Cause::new("cause.formula-without-result"));
    } else if *cell == Cell::FormulaOfZero {
        return Err(Cause::new("cause.formula-of-zero"));
    }
    let text = tidy(unguarded(cell.text().trim()), line_break);
    if text.is_empty() || PLACEHOLDERS.contains(&&*text) {
        Ok(None)
    } else if text.starts_with('=') {
        Err(Cause::new("cause.formula"))
    } else if is_error(&text) {
        Err(Cause::new("cause.spreadsheet-error"))
    } else if text.contains(char::REPLACEMENT_CHARACTER) || is_garbled(&text) {
        Err(DAMAGED)
    } else {
        Ok(Some(text))
    }
}

/// Composed, without invisible characters, and with single plain spaces.
pub fn tidy<'a>(text: &'a str, line_break: &str) -> Cow<'a, str> {
    let text = text.trim();
    let is_plain = |c: char| matches!(c, ' '..='~' | 'À'..='ž');
    if text.chars().all(is_plain) && !text.contains("  ") {
        return text.into();
    }
    let is_invisible = |c: &char| {
        matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
            || ('\u{202a}'..='\u{202e}').contains(c)
    };
    let text: String = text.chars().filter(|c| !is_invisible(c)).nfc().collect();
    let lines = text.split(['\r', '\n', '\u{b}', '\u{2028}']);
    let lines = lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let joined = lines.filter(|line| !line.is_empty()).reduce(|before, line| {
        let between = if before.ends_with(',') { " " } else { line_break };
        before + between + &line
    });
    joined.unwrap_or_default().into()
}

/// A number as it was before a spreadsheet took it for a quantity: 123 for `123.0`.
pub fn whole_number(text: &str) -> Result<Cow<'_, str>, Cause> {
    let (mantissa, exponent) = match text.split_once("E+").or_else(|| text.split_once("e+")) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<usize>().ok()),
        None => (text, None),
    };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    match exponent {
        _ if !is_digits(whole) || !(fraction.is_empty() || is_digits(fraction)) => Ok(text.into()),
        Some(places @ ..15) if places == fraction.len() => Ok([whole, fraction].concat().into()),
        Some(_) => Err(Cause::new("cause.rounded")),
        None if mantissa == text && matches!(fraction, "0" | "00") => Ok(whole.into()),
        None => Ok(text.into()),
    }
}

/// Whether it has so many digits that it may be a person's number.
pub fn has_number(text: &str) -> bool {
    text.bytes().filter(u8::is_ascii_digit).count() >= LEAST_DIGITS
}

/// Whether it holds a long number or an e-mail address, as no title or remark does.
pub fn is_personal(text: &str) -> bool {
    text.contains('@') || text.split([' ', ':']).any(has_number)
}

/// Whether it is one or more ASCII digits, and nothing else.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The beginning of a text, safe to print.
pub fn shown(text: &str) -> String {
    const MOST: usize = 60;
    let text = tidy(text, " ");
    let more = text.chars().nth(MOST).map(|_| '…');
    let mut shown = String::new();
    for sign in text.chars().take(MOST).chain(more) {
        if sign.is_control() { shown.extend(sign.escape_debug()) } else { shown.push(sign) }
    }
    shown
}

/// `="00123"` and `'00123` keep a spreadsheet from dropping zeros. A name may begin `'t`.
fn unguarded(text: &str) -> &str {
    let formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let marked = text.strip_prefix('\'').filter(|rest| !rest.starts_with(char::is_lowercase));
    let marked = marked.map(|rest| rest.strip_suffix('\'').unwrap_or(rest));
    formula.filter(|inner| !inner.contains('"')).or(marked).unwrap_or(text)
}

/// `#N/A`, `#REF!` and `#####`, in any language, but not `#4, High Street`.
fn is_error(text: &str) -> bool {
    let is_shouted = |code: &str| !code.contains(|c: char| c.is_lowercase() || c == ' ');
    text.strip_prefix('#').is_some_and(|rest| is_shouted(rest) && !is_digits(rest))
}

/// UTF-8 that was once opened as something else and saved so: `PeriÄ‡`.
pub fn is_garbled(text: &str) -> bool {
    text.contains(['Ã', 'Ä', 'Å', 'Ă', 'Ĺ'])
        && [WINDOWS_1250, WINDOWS_1252].iter().any(|encoding| {
            let (bytes, _, has_unmappable) = encoding.encode(text);
            !has_unmappable && str::from_utf8(&bytes).is_ok()
        })
}
