//! The lock under which the trusted authorities and their lists in force are changed.

use cardpass_store::{Lock, Result};

use crate::audit::Change;

/// Proof that a change holds [`Lock::Trust`]. The lock lasts until that change ends.
pub(super) struct TrustLock(());

impl TrustLock {
    /// Waits for the lock.
    pub async fn take(change: &mut Change) -> Result<Self> {
        change.lock(Lock::Trust).await?;
        Ok(Self(()))
    }
}
