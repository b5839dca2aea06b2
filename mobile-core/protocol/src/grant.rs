//! The issuer's answer to a successful claim.

use serde::{Deserialize, Serialize};
use zeroize::{Zeroize, Zeroizing};

use crate::answer_key::{AnswerKey, AnswerSecret, SealError, Sealed};
use crate::credential::CredentialId;
use crate::link::{Ticket, TransferKey};
use crate::secret::Secret;
use crate::{base64url, crypto_inputs};

/// What the issuer gives to the first phone that claims a link.
#[derive(Debug)]
pub struct Grant {
    /// Opens the seed in the link.
    pub transfer_key: TransferKey,
    /// The id of the new credential, which becomes active once its first code is typed.
    pub credential: CredentialId,
    /// The issuer's clock, in milliseconds since 1970.
    pub time_ms: i64,
    /// What the app calls the issuer.
    pub issuer_name: String,
}

/// A grant as the JSON that is encrypted.
#[derive(Serialize, Deserialize)]
struct Plaintext {
    #[serde(with = "base64url")]
    transfer_key: [u8; 32],
    credential: CredentialId,
    time_ms: i64,
    issuer_name: String,
}

impl Drop for Plaintext {
    fn drop(&mut self) {
        self.transfer_key.zeroize();
    }
}

impl Grant {
    /// Seals the grant so that only the maker of the claim can read it.
    pub fn seal(self, to: &AnswerKey, ticket: &Ticket) -> Result<Sealed, SealError> {
        let Self { transfer_key, credential, time_ms, issuer_name } = self;
        let plain =
            Plaintext { transfer_key: *transfer_key.0.expose(), credential, time_ms, issuer_name };
        let json = Zeroizing::new(serde_json::to_vec(&plain).expect("a grant is plain data"));
        to.seal(crypto_inputs::GRANT, &json, &ticket.0)
    }
}

impl AnswerSecret {
    /// Opens the answer to the claim that carried this key and `ticket`.
    pub fn open(&self, sealed: &Sealed, ticket: &Ticket) -> Result<Grant, SealError> {
        let json = self.unseal(crypto_inputs::GRANT, sealed, &ticket.0)?;
        let plain: Plaintext = serde_json::from_slice(&json).map_err(|_| SealError::Unreadable)?;
        Ok(Grant {
            transfer_key: TransferKey(Secret::new(plain.transfer_key)),
            credential: plain.credential,
            time_ms: plain.time_ms,
            issuer_name: plain.issuer_name.clone(),
        })
    }
}
