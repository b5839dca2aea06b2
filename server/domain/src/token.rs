//! Bearer secrets: cookies, tickets and API keys. Only their digests are stored.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_protocol::secret::Secret;
use cardpass_system::digest::{Digest, sha256};

/// 256 random bits, written as 43 characters of base64url.
#[derive(Clone)]
pub struct Token(Secret);

impl Token {
    /// A new random token.
    pub fn generate() -> Self {
        Self(Secret::draw())
    }

    /// `None` unless the text has a token's form.
    pub fn parse(text: &str) -> Option<Self> {
        let mut bytes = [0; 32];
        let length = URL_SAFE_NO_PAD.decode_slice(text, &mut bytes).ok()?;
        if length != bytes.len() {
            return None;
        }
        Some(Self(Secret::new(bytes)))
    }

    /// The text to hand to its bearer.
    pub fn expose(&self) -> String {
        URL_SAFE_NO_PAD.encode(self.0.expose())
    }

    /// What the store keeps.
    pub fn digest(&self) -> Digest {
        sha256(self.0.expose())
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(hidden)")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_token_has_one_spelling(text in "[-_A-Za-z0-9]{41,44}=?|.{0,50}") {
            prop_assert!(Token::parse(&text).is_none_or(|token| token.expose() == text));
        }

        #[test]
        fn a_token_reads_back(bytes: [u8; 32]) {
            let token = Token(Secret::new(bytes));
            prop_assert_eq!(Token::parse(&token.expose()).unwrap().digest(), token.digest());
        }
    }
}
