//! Random bytes, keys that cannot be printed, and AES-256-GCM under them.

use std::fmt;

use aes_gcm::Aes256Gcm;
use aes_gcm::aead::{Aead, KeyInit, Payload};
use hmac::{Hmac, Mac};
use sha2::Sha256;
use zeroize::Zeroizing;

/// The length of a nonce, which leads every sealed value.
pub const NONCE_LEN: usize = 12;

/// How many bytes sealing adds: the nonce and the tag.
pub const SEAL_OVERHEAD: usize = NONCE_LEN + 16;

/// Bytes from the operating system's generator.
///
/// # Panics
/// If the system has none, since nothing safe can be done without it.
pub fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system's random generator failed");
    bytes
}

/// 32 secret bytes, wiped on drop.
#[derive(Clone)]
pub struct Secret(Zeroizing<[u8; 32]>);

impl Secret {
    /// A new random secret.
    pub fn draw() -> Self {
        Self::new(random())
    }

    /// Takes over bytes that are secret already.
    pub fn new(bytes: [u8; 32]) -> Self {
        Self(Zeroizing::new(bytes))
    }

    /// `None` unless there are exactly 32 bytes.
    pub fn from_slice(bytes: &[u8]) -> Option<Self> {
        bytes.try_into().ok().map(Self::new)
    }

    /// The secret's bytes. No other method reveals them.
    pub fn expose(&self) -> &[u8; 32] {
        &self.0
    }

    /// HMAC-SHA-256 under this secret, of a label and then `data`.
    pub(crate) fn hmac(&self, label: &[u8], data: &[u8]) -> Hmac<Sha256> {
        let keyed = Hmac::<Sha256>::new_from_slice(self.expose()).expect("HMAC takes any key");
        keyed.chain_update(label).chain_update(data)
    }

    /// Derives another secret, which is the HMAC of the label and `data`.
    pub(crate) fn derive(&self, label: &[u8], data: &[u8]) -> Self {
        Self::new(self.hmac(label, data).finalize().into_bytes().into())
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(hidden)")
    }
}

/// AES-256-GCM. A sealed value is the nonce, the ciphertext and the tag.
pub struct Cipher(Aes256Gcm);

impl Cipher {
    /// A cipher with this key.
    pub fn new(key: &Secret) -> Self {
        Self(Aes256Gcm::new(key.expose().into()))
    }

    /// Seals `plain` under a random nonce, bound to `context`.
    pub fn seal(&self, plain: &[u8], context: &[u8]) -> Vec<u8> {
        self.seal_with(random(), plain, context)
    }

    pub(crate) fn seal_with(&self, nonce: [u8; NONCE_LEN], plain: &[u8], aad: &[u8]) -> Vec<u8> {
        let payload = Payload { msg: plain, aad };
        let sealed =
            self.0.encrypt(&nonce.into(), payload).expect("AES-GCM takes anything under 64 GiB");
        [&nonce[..], &sealed].concat()
    }

    /// `None` if the key, the context or any byte differs from what was sealed.
    pub fn open(&self, sealed: &[u8], context: &[u8]) -> Option<Zeroizing<Vec<u8>>> {
        let (nonce, msg) = sealed.split_first_chunk::<NONCE_LEN>()?;
        let plain = self.0.decrypt(nonce.into(), Payload { msg, aad: context }).ok()?;
        Some(Zeroizing::new(plain))
    }
}
