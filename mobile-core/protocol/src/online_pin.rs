//! A PIN that only the issuer can check.
//!
//! The PIN gives a signing key. While the phone has the seed, it makes a tag and a share from the
//! seed and that key. It keeps the tag, encrypts the seed under the PIN and the share, and discards
//! both share and key. From then on only the issuer, which has the seed too, can tell whether a key
//! fits the tag, and make the share again. The issuer stores nothing of the PIN, so neither a lost
//! answer nor a restore can leave the two with different PINs.

use hmac::Mac;
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{self, SigningKey};
use serde::{Deserialize, Serialize};

use crate::answer_key::{AnswerKey, AnswerSecret, SealError, Sealed};
use crate::base64url;
use crate::code::Seed;
use crate::crypto_inputs::{PIN_KEY, PIN_PROOF, PIN_SEED, PIN_SHARE, PIN_TAG};
use crate::device_key::{DeviceKey, Signature};
use crate::request::Request;
use crate::secret::{Cipher, Secret};

/// This many wrong PINs in a row end the credential.
pub const MAX_PIN_TRIES: u8 = 10;

/// What a phone derives from a typed PIN and a salt that never leaves it.
#[derive(Debug)]
pub struct PinSecret(pub Secret);

/// Ties a PIN's key to a seed. Without the seed it says nothing of the PIN.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PinTag(#[serde(with = "base64url")] [u8; 32]);

/// What a phone stores of a seed under an online PIN.
#[derive(Debug)]
pub struct LockedSeed {
    /// The tag by which the issuer recognises the right PIN.
    pub tag: PinTag,
    /// The seed, encrypted under the PIN and the issuer's share.
    pub ciphertext: Vec<u8>,
}

/// Shows the issuer which PIN was typed, without the PIN.
#[derive(Debug, Serialize, Deserialize)]
pub struct PinProof {
    pin_key: DeviceKey,
    pin_tag: PinTag,
    pin_signature: Signature,
    answer_key: AnswerKey,
}

impl PinSecret {
    /// Encrypts a seed under this PIN and the issuer's share.
    pub fn lock(&self, seed: &Seed) -> LockedSeed {
        let key = DeviceKey::of(&self.signing_key());
        let tag = seed.0.derive(PIN_TAG, key.as_bytes());
        let share = seed.0.derive(PIN_SHARE, key.as_bytes());
        let ciphertext = self.cipher(&share).seal(seed.0.expose(), &[]);
        LockedSeed { tag: PinTag(*tag.expose()), ciphertext }
    }

    /// The proof for one request. It looks alike for the right PIN and a wrong one.
    pub fn prove(&self, tag: &PinTag, request: &Request, answer_key: AnswerKey) -> PinProof {
        let key = self.signing_key();
        let signature: ecdsa::Signature = key.sign(&proven_bytes(request, &answer_key));
        PinProof {
            pin_key: DeviceKey::of(&key),
            pin_tag: tag.clone(),
            pin_signature: Signature::from(signature),
            answer_key,
        }
    }

    /// Decrypts the seed with the share that the issuer has answered.
    pub fn unlock(&self, ciphertext: &[u8], share: &Sealed, answer: &AnswerSecret) -> Option<Seed> {
        let share_bytes = answer.unseal(PIN_SHARE, share, &[]).ok()?;
        let share = Secret::from_slice(&share_bytes)?;
        let seed = self.cipher(&share).open(ciphertext, &[])?;
        Secret::from_slice(&seed).map(Seed)
    }

    /// Derives candidates until one is a valid P-256 scalar. One in 2^32 is not.
    fn signing_key(&self) -> SigningKey {
        let mut candidates = (0..=u8::MAX).map(|round| self.0.derive(PIN_KEY, &[round]));
        let key = candidates.find_map(|scalar| SigningKey::from_slice(scalar.expose()).ok());
        key.expect("one of 256 candidates is a scalar")
    }

    fn cipher(&self, share: &Secret) -> Cipher {
        Cipher::new(&self.0.derive(PIN_SEED, share.expose()))
    }
}

impl PinProof {
    /// Checks that a share can be sealed to its key. An issuer does this before it counts a try.
    pub fn check_form(&self) -> Result<(), SealError> {
        self.answer_key.check()
    }

    /// The share, sealed for the sender, if the proof is of the PIN that locked this seed.
    pub fn share(&self, seed: &Seed, request: &Request) -> Option<Sealed> {
        let key = self.pin_key.as_bytes();
        let is_tagged = seed.0.hmac(PIN_TAG, key).verify_slice(&self.pin_tag.0).is_ok();
        let proven = proven_bytes(request, &self.answer_key);
        if !is_tagged || !self.pin_key.has_signed(&proven, &self.pin_signature) {
            return None;
        }
        let share = seed.0.derive(PIN_SHARE, key);
        self.answer_key.seal(PIN_SHARE, share.expose(), &[]).ok()
    }
}

fn proven_bytes(request: &Request, answer_key: &AnswerKey) -> Vec<u8> {
    let credential = request.credential.to_string();
    [PIN_PROOF, credential.as_bytes(), &request.counter.to_be_bytes(), &answer_key.0].concat()
}
