//! A phone's public signing key, and its signatures.

use p256::ecdsa::signature::Verifier;
use p256::ecdsa::{self, SigningKey, VerifyingKey};
use serde::{Deserialize, Serialize};

use crate::base64url;

/// A phone's public P-256 key, as an uncompressed SEC 1 point.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DeviceKey(#[serde(with = "base64url")] [u8; 65]);

impl DeviceKey {
    /// `None` unless the bytes are an uncompressed point on the curve.
    pub fn from_sec1(bytes: &[u8]) -> Option<Self> {
        VerifyingKey::from_sec1_bytes(bytes).ok()?;
        bytes.try_into().ok().map(Self)
    }

    /// The point's 65 bytes.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub(crate) fn of(key: &SigningKey) -> Self {
        let point = key.verifying_key().to_sec1_point(false);
        Self(point.as_bytes().try_into().expect("an uncompressed point has 65 bytes"))
    }

    pub(crate) fn has_signed(&self, bytes: &[u8], signature: &Signature) -> bool {
        let Ok(signature) = ecdsa::Signature::from_slice(&signature.0) else { return false };
        let Ok(key) = VerifyingKey::from_sec1_bytes(&self.0) else { return false };
        key.verify(bytes, &signature).is_ok()
    }
}

/// An ECDSA signature with SHA-256, as `r` and `s` of 32 bytes each.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Signature(#[serde(with = "base64url")] [u8; 64]);

impl Signature {
    /// Reads the ASN.1 form in which Android's and Apple's key stores sign.
    pub fn from_der(der: &[u8]) -> Option<Self> {
        ecdsa::Signature::from_der(der).ok().map(Self::from)
    }

    /// Reads `r` and `s` of 32 bytes each, as WebCrypto signs.
    pub fn from_raw(bytes: &[u8]) -> Option<Self> {
        bytes.try_into().ok().map(Self)
    }
}

impl From<ecdsa::Signature> for Signature {
    fn from(signature: ecdsa::Signature) -> Self {
        Self(signature.to_bytes().into())
    }
}
