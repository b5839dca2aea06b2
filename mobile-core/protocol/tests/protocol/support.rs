//! Helpers for all of the protocol's tests.

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use cardpass_protocol::{DeviceKey, Envelope, Message, Origin, Signature};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{self, SigningKey};
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run, and no files left behind.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6238), failure_persistence: None, ..Config::default() }
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn issuer() -> Origin {
    "https://id.example.org".parse().unwrap()
}

pub fn public(key: &SigningKey) -> DeviceKey {
    DeviceKey::from_sec1(key.verifying_key().to_sec1_point(false).as_bytes()).unwrap()
}

pub fn sign(key: &SigningKey, bytes: &[u8]) -> Signature {
    let signature: ecdsa::Signature = key.sign(bytes);
    Signature::from_der(signature.to_der().as_bytes()).unwrap()
}

pub fn seal(key: &SigningKey, issuer: &Origin, message: &Message) -> Vec<u8> {
    Envelope::seal(issuer, public(key), message, None, |bytes| {
        Ok::<_, Infallible>(sign(key, bytes))
    })
    .unwrap()
}

/// One copy for each byte, with that byte's lowest bit flipped.
pub fn with_each_byte_changed(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len()).map(|at| {
        let mut changed = bytes.to_vec();
        changed[at] ^= 1;
        changed
    })
}
