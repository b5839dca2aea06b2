//! The fixed strings that are inputs to cryptography. **They may never change.**
//!
//! Another spelling would break the signatures of every installed app, or make the seeds on phones
//! unreadable. A new scheme gets a new label. The known answers in `docs/reference/phone-protocol.md` depend on
//! each of these, and `tests/protocol/vectors.rs` checks them.

/// The prefix of the bytes that a device key signs.
pub const ENVELOPE: &[u8] = b"cardpass-v1-envelope";

/// Derives the key of an envelope's MAC from the seed. It is longer than the 8 bytes from which
/// TOTP makes a code, so no code reveals any part of that key.
pub const MAC_KEY: &[u8] = b"cardpass-v1-mac-key";

/// The HPKE `info` of a grant.
pub const GRANT: &[u8] = b"cardpass-v1-grant";

/// Derives an online PIN's signing key from the PIN's secret.
pub const PIN_KEY: &[u8] = b"cardpass-v1-pin-key";

/// Derives an online PIN's tag from the seed.
pub const PIN_TAG: &[u8] = b"cardpass-v1-pin-tag";

/// Derives the issuer's share from the seed. It is also the HPKE `info` of the sealed share.
pub const PIN_SHARE: &[u8] = b"cardpass-v1-pin-share";

/// Derives the key that encrypts the seed from the PIN's secret and the share.
pub const PIN_SEED: &[u8] = b"cardpass-v1-pin-seed";

/// The prefix of the bytes that an online PIN's key signs.
pub const PIN_PROOF: &[u8] = b"cardpass-v1-pin-proof";
