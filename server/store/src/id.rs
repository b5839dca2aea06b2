//! The ids of rows.

use cardpass_protocol::secret::random;

/// A random positive id. Any node can generate one, and it says nothing about its row.
pub fn generate_id() -> i64 {
    (i64::from_be_bytes(random()) & i64::MAX).max(1)
}
