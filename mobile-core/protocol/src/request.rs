//! The fields that protect a phone's requests against replay and reveal a copied phone.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::base64url;
use crate::credential::CredentialId;
use crate::secret::random;

/// The fields that the messages after the claim have in common.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Request {
    /// The credential whose device key signed.
    pub credential: CredentialId,
    /// Greater than in any earlier request for this credential, so that none can be replayed.
    pub counter: u32,
    /// The token of the last [`Report`](crate::Report) that the phone has stored. A copy of the
    /// phone has an older one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
    /// New in each request, so that no copy of the phone can make the same one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nonce: Option<Nonce>,
    /// The phone's earlier requests with this token. With them the issuer can tell a phone that
    /// missed an answer from a copy of that phone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unanswered: Vec<Fingerprint>,
}

impl Request {
    /// A request without a token or a nonce.
    pub fn new(credential: CredentialId, counter: u32) -> Self {
        Self { credential, counter, token: None, nonce: None, unanswered: Vec::new() }
    }
}

/// 16 random bytes that make a request unique.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Nonce(#[serde(with = "base64url")] pub [u8; 16]);

impl Nonce {
    /// A new random nonce.
    pub fn draw() -> Self {
        Self(random())
    }
}

/// Identifies one request: the first 16 bytes of the SHA-256 of what was signed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint(#[serde(with = "base64url")] pub [u8; 16]);

impl Fingerprint {
    pub(crate) fn of(signed_bytes: &[u8]) -> Self {
        let digest = Sha256::digest(signed_bytes);
        Self(std::array::from_fn(|index| digest[index]))
    }
}
