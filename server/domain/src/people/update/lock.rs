//! The lock on adding and changing people.

use cardpass_store::{Lock, Result};

use crate::audit::Change;

/// Proof that a change holds the lock on adding and changing people. Only [`lock`] makes one.
///
/// The lock ends with the change, so do not keep the proof for another change.
#[derive(Debug, Clone, Copy)]
pub struct PeopleLock(());

/// Takes the lock. A change that needs it must take it before it locks any person, or two changes
/// could wait for each other.
pub async fn lock(change: &mut Change) -> Result<PeopleLock> {
    change.lock(Lock::People).await?;
    Ok(PeopleLock(()))
}
