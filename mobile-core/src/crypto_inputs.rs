//! The fixed inputs to the encryption of stored seeds. **They may never change.**
//!
//! With other values, no PIN would open the seeds that are on phones already. The samples in
//! `tests/released` are the known answers, and `tests/authenticator/released.rs` checks them. The
//! labels of an online PIN are in `cardpass-protocol`.

use argon2::{Algorithm, Version};

/// The function that derives a key from a PIN. Its salt and cost are stored with each credential.
pub const PIN_KDF: Algorithm = Algorithm::Argon2id;

/// The version of that function.
pub const PIN_KDF_VERSION: Version = Version::V0x13;

/// Its degree of parallelism.
pub const PIN_KDF_LANES: u32 = 1;

/// The associated data of a seed that is encrypted under a PIN that the phone checks.
pub fn seed_associated_data(wrapping_key_alias: &str) -> &[u8] {
    wrapping_key_alias.as_bytes()
}
