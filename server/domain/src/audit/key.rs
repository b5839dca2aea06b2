//! The public key with which anybody can check the log's signatures.

use std::fmt;
use std::str::FromStr;

use aws_lc_rs::signature::{ED25519, UnparsedPublicKey};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use cardpass_store::encryption::Vault;
use hex::FromHex;

/// What precedes an Ed25519 key in a SubjectPublicKeyInfo (RFC 8410).
const KEY_INFO: &[u8] = b"\x30\x2a\x30\x05\x06\x03\x2b\x65\x70\x03\x21\x00";
const PEM_BEGIN: &str = "-----BEGIN PUBLIC KEY-----";
const PEM_END: &str = "-----END PUBLIC KEY-----";

pub(super) type Signature = [u8; 64];

/// An Ed25519 public key. It prints as 64 hexadecimal digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PublicKey([u8; 32]);

/// The text is none of the printed forms of a key.
#[derive(Debug, thiserror::Error)]
#[error("it is not what `cardpass audit key` prints: 64 hexadecimal digits, or Ed25519 in PEM")]
pub struct MalformedKey;

impl PublicKey {
    /// The key of an installation.
    pub fn of(vault: &Vault) -> Self {
        Self(vault.public_key())
    }

    /// The form that OpenSSL reads.
    pub fn to_pem(self) -> String {
        format!("{PEM_BEGIN}\n{}\n{PEM_END}", STANDARD.encode([KEY_INFO, &self.0].concat()))
    }

    /// The form that `--json` prints.
    pub fn to_json(self) -> serde_json::Value {
        serde_json::json!({"algorithm": "Ed25519", "public_key": self.to_string()})
    }

    /// Whether the signature is this key's, over this statement.
    pub(super) fn verifies(&self, signature: &Signature, statement: &str) -> bool {
        UnparsedPublicKey::new(&ED25519, &self.0).verify(statement.as_bytes(), signature).is_ok()
    }
}

impl FromStr for PublicKey {
    type Err = MalformedKey;

    /// Reads any of the three printed forms.
    fn from_str(text: &str) -> Result<Self, MalformedKey> {
        let key = from_hex(text.trim()).or_else(|| from_pem(text)).or_else(|| from_json(text));
        key.map(Self).ok_or(MalformedKey)
    }
}

fn from_hex(text: &str) -> Option<[u8; 32]> {
    FromHex::from_hex(text).ok()
}

fn from_pem(text: &str) -> Option<[u8; 32]> {
    let (_, rest) = text.split_once(PEM_BEGIN)?;
    let (body, _) = rest.split_once(PEM_END)?;
    let base64: String = body.split_whitespace().collect();
    let der = STANDARD.decode(base64).ok()?;
    der.strip_prefix(KEY_INFO)?.try_into().ok()
}

fn from_json(text: &str) -> Option<[u8; 32]> {
    let printed: serde_json::Value = serde_json::from_str(text).ok()?;
    from_hex(printed["public_key"].as_str()?)
}

impl fmt::Display for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(self.0))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_printed_form_reads_back_unless_it_is_cut_off(bytes: [u8; 32], cut in 1_usize..60) {
            let key = PublicKey(bytes);
            for form in [key.to_string(), key.to_pem(), key.to_json().to_string()] {
                let saved = format!("{form}\n").replace('\n', "\r\n");
                prop_assert_eq!(saved.parse::<PublicKey>().ok(), Some(key));
                prop_assert!(form[..form.len() - cut].parse::<PublicKey>().is_err());
            }
        }
    }
}
