//! The rule for names that people type and others read.

/// Why a line of text was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TextError {
    /// Nothing but white space.
    #[error("it is empty")]
    Empty,
    /// More characters than the limit given.
    #[error("it is longer than {0} characters")]
    TooLong(usize),
    /// A character that could break a line or reorder the text around it.
    #[error("it holds a line break or another control character")]
    Control,
}

/// The most characters in the name of a phone, an app or an issuer.
pub const MAX_NAME: usize = 64;

/// Trims `text` and checks that it is one line of 1 to `limit` characters.
pub fn line(text: &str, limit: usize) -> Result<&str, TextError> {
    let text = text.trim();
    if text.is_empty() {
        Err(TextError::Empty)
    } else if text.chars().nth(limit).is_some() {
        Err(TextError::TooLong(limit))
    } else if text.chars().any(is_control) {
        Err(TextError::Control)
    } else {
        Ok(text)
    }
}

pub(crate) fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
