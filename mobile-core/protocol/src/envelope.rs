//! The one signed envelope around all that a phone sends.

use hmac::{Hmac, Mac as _};
use p256::ecdsa::signature::Verifier;
use p256::ecdsa::{self, SigningKey, VerifyingKey};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{MAX_BODY, Message, Origin, Seed, VERSION, base64url};

const DOMAIN: &[u8] = b"cardpass-v1-envelope";
const MAC_KEY_LABEL: &[u8] = b"cardpass-v1-mac-key";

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

/// Names one request: the first 16 bytes of the SHA-256 of what was signed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint(#[serde(with = "base64url")] pub [u8; 16]);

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

/// The part of an envelope that anybody can check. The MAC is left out, since only the seed can.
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
    /// With a `seed`, the envelope carries the MAC too.
    pub fn new(issuer: &Origin, message: &Message, seed: Option<&Seed>) -> Self {
        let message = serde_json::to_vec(message).expect("a message is plain data");
        let signed_bytes = signed_bytes(issuer, &message);
        let mac = seed.map(|seed| Mac(mac(seed, &signed_bytes).finalize().into_bytes().into()));
        Self { message, signed_bytes, mac }
    }

    /// What the device key signs.
    pub fn bytes_to_sign(&self) -> &[u8] {
        &self.signed_bytes
    }

    /// As [`Signed::fingerprint`] will give it.
    pub fn fingerprint(&self) -> Fingerprint {
        fingerprint(&self.signed_bytes)
    }

    /// The request's body.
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
        let (message, proof) = (parse(&message)?, Proof { key, message, signature });
        Ok(Signed { message, signed_bytes, mac, proof })
    }
}

fn parse<'a, T: Deserialize<'a>>(json: &'a [u8]) -> Result<T, EnvelopeError> {
    serde_json::from_slice(json).map_err(|error| EnvelopeError::Malformed(error.to_string()))
}

fn signed_bytes(issuer: &Origin, message: &[u8]) -> Vec<u8> {
    [DOMAIN, issuer.to_string().as_bytes(), message].join(&0)
}

fn fingerprint(signed_bytes: &[u8]) -> Fingerprint {
    let digest = Sha256::digest(signed_bytes);
    Fingerprint(std::array::from_fn(|at| digest[at]))
}

/// The label is longer than a step's 8 bytes, so no code tells anything of the key.
fn mac(seed: &Seed, bytes: &[u8]) -> Hmac<Sha256> {
    seed.0.derive(MAC_KEY_LABEL, &[]).hmac(&[], bytes)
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

    /// What it signed.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// Names this request.
    pub fn fingerprint(&self) -> Fingerprint {
        fingerprint(&self.signed_bytes)
    }

    /// Whether it carries the MAC that only `seed` makes.
    pub fn has_mac_of(&self, seed: &Seed) -> bool {
        let is_right = |given: &Mac| mac(seed, &self.signed_bytes).verify_slice(&given.0).is_ok();
        self.mac.as_ref().is_some_and(is_right)
    }
}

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
        VerifyingKey::from_sec1_bytes(&self.0)
            .is_ok_and(|key| key.verify(bytes, &signature).is_ok())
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
