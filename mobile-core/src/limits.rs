//! Limits that several parts of the core share.

/// The most credentials on one phone.
pub const MAX_CREDENTIALS: usize = 50;

/// How long a link lasts, and how long after a claim the portal takes the first code.
pub const ACTIVATION_STEP_MS: i64 = 10 * 60 * 1000;
