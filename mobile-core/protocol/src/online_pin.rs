//! A PIN that only the issuer can check.
//!
//! The PIN gives a signing key. While the phone has the seed, it makes a tag and a share from the
//! seed and that key. It keeps the tag, encrypts the seed under the PIN and the share, and forgets
//! both share and key. From then on only the issuer, which has the seed too, can tell whether a key
//! fits the tag, and make the share again. The issuer stores nothing of the PIN, so neither a lost
//! answer nor a restore can leave the two with different PINs.

use hmac::Mac;
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{self, SigningKey};
use serde::{Deserialize, Serialize};

use crate::secret::{Cipher, Secret};
use crate::{
    AnswerKey, AnswerSecret, DeviceKey, Request, SealError, Sealed, Seed, Signature, base64url,
};

/// The wrong PIN that makes this many in a row ends the credential.
pub const MAX_PIN_TRIES: u8 = 10;

const KEY_LABEL: &[u8] = b"cardpass-v1-pin-key";
const TAG_LABEL: &[u8] = b"cardpass-v1-pin-tag";
const SHARE_LABEL: &[u8] = b"cardpass-v1-pin-share";
const SEED_LABEL: &[u8] = b"cardpass-v1-pin-seed";
const PROOF_LABEL: &[u8] = b"cardpass-v1-pin-proof";

/// What a phone derives from a typed PIN and a salt that never leaves it.
#[derive(Debug)]
pub struct PinSecret(pub Secret);

/// Ties a PIN's key to a seed. Without the seed it says nothing of the PIN.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PinTag(#[serde(with = "base64url")] [u8; 32]);

/// What a phone stores of a seed under an online PIN.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct LockedSeed {
    pub tag: PinTag,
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
        let tag = seed.0.derive(TAG_LABEL, key.as_bytes());
        let share = seed.0.derive(SHARE_LABEL, key.as_bytes());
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
        let share = Secret::from_slice(&answer.unseal(SHARE_LABEL, share, &[]).ok()?)?;
        let seed = self.cipher(&share).open(ciphertext, &[])?;
        Secret::from_slice(&seed).map(Seed)
    }

    /// One candidate in 2^32 is no scalar of P-256.
    fn signing_key(&self) -> SigningKey {
        let mut candidates = (0..=u8::MAX).map(|round| self.0.derive(KEY_LABEL, &[round]));
        let key = candidates.find_map(|scalar| SigningKey::from_slice(scalar.expose()).ok());
        key.expect("one of 256 candidates is a scalar")
    }

    fn cipher(&self, share: &Secret) -> Cipher {
        Cipher::new(&self.0.derive(SEED_LABEL, share.expose()))
    }
}

impl PinProof {
    /// Whether a share could be sealed to its key. An issuer checks this before it counts a try.
    pub fn check_form(&self) -> Result<(), SealError> {
        self.answer_key.check()
    }

    /// The share, sealed for the sender, if the proof is of the PIN that locked this seed.
    pub fn share(&self, seed: &Seed, request: &Request) -> Option<Sealed> {
        let key = self.pin_key.as_bytes();
        let is_tagged = seed.0.hmac(TAG_LABEL, key).verify_slice(&self.pin_tag.0).is_ok();
        let proven = proven_bytes(request, &self.answer_key);
        if !is_tagged || !self.pin_key.has_signed(&proven, &self.pin_signature) {
            return None;
        }
        let share = seed.0.derive(SHARE_LABEL, key);
        self.answer_key.seal(SHARE_LABEL, share.expose(), &[]).ok()
    }
}

fn proven_bytes(request: &Request, answer_key: &AnswerKey) -> Vec<u8> {
    let credential = request.credential.to_string();
    [PROOF_LABEL, credential.as_bytes(), &request.counter.to_be_bytes(), &answer_key.0].concat()
}
