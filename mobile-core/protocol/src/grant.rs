//! The answer to a winning claim.

use serde::{Deserialize, Serialize};
use zeroize::{Zeroize, Zeroizing};

use crate::secret::Secret;
use crate::{
    AnswerKey, AnswerSecret, CredentialId, SealError, Sealed, Ticket, TransferKey, base64url,
};

const INFO: &[u8] = b"cardpass-v1-grant";

/// What a phone wins with its claim.
#[derive(Debug)]
pub struct Grant {
    /// Opens the seed in the link.
    pub transfer_key: TransferKey,
    /// The credential that the phone will be once its first code is typed.
    pub credential: CredentialId,
    /// The issuer's clock, in milliseconds since 1970.
    pub time_ms: i64,
    /// What the app calls the issuer.
    pub issuer_name: String,
}

#[derive(Serialize, Deserialize)]
struct Plain {
    #[serde(with = "base64url")]
    transfer_key: [u8; 32],
    credential: CredentialId,
    time_ms: i64,
    issuer_name: String,
}

impl Drop for Plain {
    fn drop(&mut self) {
        self.transfer_key.zeroize();
    }
}

impl Grant {
    /// Seals the grant so that only the maker of the claim can read it.
    pub fn seal(self, to: &AnswerKey, ticket: &Ticket) -> Result<Sealed, SealError> {
        let Self { transfer_key, credential, time_ms, issuer_name } = self;
        let plain =
            Plain { transfer_key: *transfer_key.0.expose(), credential, time_ms, issuer_name };
        let plain = Zeroizing::new(serde_json::to_vec(&plain).expect("a grant is plain data"));
        to.seal(INFO, &plain, &ticket.0)
    }
}

impl AnswerSecret {
    /// Opens the answer to the claim that carried this key and `ticket`.
    pub fn open(&self, sealed: &Sealed, ticket: &Ticket) -> Result<Grant, SealError> {
        let plain = self.unseal(INFO, sealed, &ticket.0)?;
        let plain: Plain = serde_json::from_slice(&plain).map_err(|_| SealError::Unreadable)?;
        Ok(Grant {
            transfer_key: TransferKey(Secret::new(plain.transfer_key)),
            credential: plain.credential,
            time_ms: plain.time_ms,
            issuer_name: plain.issuer_name.clone(),
        })
    }
}
