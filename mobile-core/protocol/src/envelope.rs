//! The signed envelope in which a phone sends every message.

use hmac::{Hmac, Mac as _};
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use crate::code::Seed;
use crate::device_key::{DeviceKey, Signature};
use crate::message::Message;
use crate::origin::Origin;
use crate::request::Fingerprint;
use crate::wire::{MAX_BODY, VERSION};
use crate::{base64url, crypto_inputs};

/// A message with the device key that signed it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Envelope {
    version: u8,
    key: DeviceKey,
    #[serde(with = "base64url")]
    message: Vec<u8>,
    signature: Signature,
    #[serde(skip_serializing_if = "Option::is_none")]
    mac: Option<Mac>,
}

/// An envelope that waits for its signature.
pub struct Unsigned {
    message: Vec<u8>,
    signed_bytes: Vec<u8>,
    mac: Option<Mac>,
}

/// Shows that the sender had the seed, and so that the app was unlocked.
#[derive(Debug, Serialize, Deserialize)]
struct Mac(#[serde(with = "base64url")] [u8; 32]);

/// A message whose signature has been checked. Only [`Envelope::open`] makes one.
#[derive(Debug)]
pub struct Signed {
    message: Message,
    signed_bytes: Vec<u8>,
    mac: Option<Mac>,
    proof: Proof,
}

/// The part of an envelope that anybody can check. The MAC is left out: it needs the seed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Proof {
    key: DeviceKey,
    #[serde(with = "base64url")]
    message: Vec<u8>,
    signature: Signature,
}

/// Why an envelope was not opened.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum EnvelopeError {
    #[error("the request is not a valid envelope: {0}")]
    Malformed(String),
    #[error("the envelope has version {0}; this issuer speaks version {VERSION}")]
    UnknownVersion(u64),
    #[error("the signature does not match the key, the issuer and the message")]
    BadSignature,
}

impl Unsigned {
    /// Prepares `message` for signing. With a `seed`, the envelope carries the MAC too.
    pub fn new(issuer: &Origin, message: &Message, seed: Option<&Seed>) -> Self {
        let message = serde_json::to_vec(message).expect("a message is plain data");
        let signed_bytes = signed_bytes(issuer, &message);
        let mac = seed.map(|seed| Mac::new(seed, &signed_bytes));
        Self { message, signed_bytes, mac }
    }

    /// What the device key signs.
    pub fn bytes_to_sign(&self) -> &[u8] {
        &self.signed_bytes
    }

    /// The fingerprint that the issuer will get from [`Signed::fingerprint`].
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of(&self.signed_bytes)
    }

    /// Adds the key and its signature, and returns the body of the HTTP request.
    pub fn into_body(self, key: DeviceKey, signature: Signature) -> Vec<u8> {
        let Self { message, mac, .. } = self;
        let envelope = Envelope { version: VERSION, key, message, signature, mac };
        serde_json::to_vec(&envelope).expect("an envelope is plain data")
    }
}

impl Envelope {
    /// The request body for `message`. `sign` makes the device key's signature over its argument.
    /// With a `seed`, the body carries the MAC too.
    pub fn seal<E>(
        issuer: &Origin,
        key: DeviceKey,
        message: &Message,
        seed: Option<&Seed>,
        sign: impl FnOnce(&[u8]) -> Result<Signature, E>,
    ) -> Result<Vec<u8>, E> {
        let unsigned = Unsigned::new(issuer, message, seed);
        let signature = sign(unsigned.bytes_to_sign())?;
        Ok(unsigned.into_body(key, signature))
    }

    /// Checks a request body that reached `issuer`.
    pub fn open(body: &[u8], issuer: &Origin) -> Result<Signed, EnvelopeError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }

        if body.len() > MAX_BODY {
            return Err(EnvelopeError::Malformed(format!("it is longer than {MAX_BODY} bytes")));
        }
        let Versioned { version } = parse(body)?;
        if version != u64::from(VERSION) {
            return Err(EnvelopeError::UnknownVersion(version));
        }
        let Self { key, message, signature, mac, .. } = parse(body)?;
        let signed_bytes = signed_bytes(issuer, &message);
        if !key.has_signed(&signed_bytes, &signature) {
            return Err(EnvelopeError::BadSignature);
        }
        let parsed = parse(&message)?;
        let proof = Proof { key, message, signature };
        Ok(Signed { message: parsed, signed_bytes, mac, proof })
    }
}

fn parse<'a, T: Deserialize<'a>>(json: &'a [u8]) -> Result<T, EnvelopeError> {
    serde_json::from_slice(json).map_err(|error| EnvelopeError::Malformed(error.to_string()))
}

fn signed_bytes(issuer: &Origin, message: &[u8]) -> Vec<u8> {
    [crypto_inputs::ENVELOPE, issuer.to_string().as_bytes(), message].join(&0)
}

impl Mac {
    fn new(seed: &Seed, signed_bytes: &[u8]) -> Self {
        let tag = Self::hmac(seed, signed_bytes).finalize();
        Self(tag.into_bytes().into())
    }

    fn is_valid(&self, seed: &Seed, signed_bytes: &[u8]) -> bool {
        Self::hmac(seed, signed_bytes).verify_slice(&self.0).is_ok()
    }

    fn hmac(seed: &Seed, signed_bytes: &[u8]) -> Hmac<Sha256> {
        let key = seed.0.derive(crypto_inputs::MAC_KEY, &[]);
        key.hmac(&[], signed_bytes)
    }
}

impl Signed {
    /// The key that signed.
    pub fn key(&self) -> &DeviceKey {
        &self.proof.key
    }

    /// What shows a third party that the key signed the message.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// The message that was signed.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The fingerprint that identifies this request.
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of(&self.signed_bytes)
    }

    /// Whether it carries the MAC that only `seed` makes.
    pub fn has_mac_of(&self, seed: &Seed) -> bool {
        self.mac.as_ref().is_some_and(|mac| mac.is_valid(seed, &self.signed_bytes))
    }
}
