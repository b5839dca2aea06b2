//! SHA-256.

use aws_lc_rs::digest::{SHA256, digest};

/// A SHA-256 value.
pub type Digest = [u8; 32];

/// SHA-256.
pub fn sha256(bytes: &[u8]) -> Digest {
    digest(&SHA256, bytes).as_ref().try_into().expect("SHA-256 has 32 bytes")
}
