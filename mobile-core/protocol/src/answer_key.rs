//! The phone's ephemeral key, to which the issuer seals a secret with HPKE (RFC 9180).

use hpke::aead::AesGcm256;
use hpke::kdf::HkdfSha256;
use hpke::kem::DhP256HkdfSha256 as P256;
use hpke::{Deserializable, Kem, OpModeR, OpModeS, Serializable};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::base64url;

/// The public half of the ephemeral key, as an uncompressed SEC 1 point.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct AnswerKey(#[serde(with = "base64url")] pub(crate) [u8; 65]);

/// The private half. It lives for one request, in memory.
pub struct AnswerSecret(<P256 as Kem>::PrivateKey);

/// A secret that is encrypted to an [`AnswerKey`].
#[derive(Debug, Serialize, Deserialize)]
pub struct Sealed {
    #[serde(with = "base64url")]
    enc: Vec<u8>,
    #[serde(with = "base64url")]
    ciphertext: Vec<u8>,
}

/// Why a secret could not be sealed or opened.
#[derive(Debug, Clone, Copy, thiserror::Error)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum SealError {
    #[error("answer_key is not a point on P-256")]
    BadKey,
    #[error("the issuer's answer does not belong to this request")]
    Unreadable,
}

impl AnswerKey {
    /// Checks that the key is a point on the curve, so that a secret can be sealed to it.
    pub fn check(&self) -> Result<(), SealError> {
        self.point()?;
        Ok(())
    }

    pub(crate) fn seal(&self, info: &[u8], plain: &[u8], aad: &[u8]) -> Result<Sealed, SealError> {
        let recipient = self.point()?;
        let seal = hpke::single_shot_seal::<AesGcm256, HkdfSha256, P256>;
        let (enc, ciphertext) =
            seal(&OpModeS::Base, &recipient, info, plain, aad).map_err(|_| SealError::BadKey)?;
        Ok(Sealed { enc: enc.to_bytes().to_vec(), ciphertext })
    }

    fn point(&self) -> Result<<P256 as Kem>::PublicKey, SealError> {
        Deserializable::from_bytes(&self.0).map_err(|_| SealError::BadKey)
    }
}

impl AnswerSecret {
    /// A new random key.
    pub fn draw() -> Self {
        let (private_key, _) = P256::gen_keypair();
        Self(private_key)
    }

    /// A key from its scalar, for reproducing test vectors.
    pub fn from_scalar(scalar: &[u8]) -> Option<Self> {
        Deserializable::from_bytes(scalar).ok().map(Self)
    }

    /// The half that goes into the request.
    pub fn public(&self) -> AnswerKey {
        AnswerKey(P256::sk_to_pk(&self.0).to_bytes().into())
    }

    pub(crate) fn unseal(
        &self,
        info: &[u8],
        sealed: &Sealed,
        aad: &[u8],
    ) -> Result<Zeroizing<Vec<u8>>, SealError> {
        let open = hpke::single_shot_open::<AesGcm256, HkdfSha256, P256>;
        let enc = Deserializable::from_bytes(&sealed.enc).map_err(|_| SealError::Unreadable)?;
        let plain = open(&OpModeR::Base, &self.0, &enc, info, &sealed.ciphertext, aad)
            .map_err(|_| SealError::Unreadable)?;
        Ok(Zeroizing::new(plain))
    }
}
