//! Using the phone's keys, so that no failure leaves one behind and any prompt can be closed.

use std::sync::atomic::Ordering;

use cardpass_protocol::CredentialId;
use cardpass_protocol::secret::random;

use crate::async_authenticator::AsyncAuthenticator;
use crate::error::Error;
use crate::host::{Host, Resource};
use crate::platform::{PlatformError, Protection};
use crate::stored::Stored;

/// The start of a call that may prompt. Any later cancellation fails that call, even one that
/// comes before the prompt has opened.
#[derive(Clone, Copy)]
pub struct CallStart {
    cancellations: u64,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// Makes every running call that needs biometrics fail with [`Error::Cancelled`], and closes
    /// its prompt. Later calls are not affected. It does not block.
    pub fn cancel_prompt(&self) {
        self.cancellations.fetch_add(1, Ordering::SeqCst);
        self.host.cancel_prompt();
    }

    pub(crate) fn start_call(&self) -> CallStart {
        CallStart { cancellations: self.cancellations.load(Ordering::SeqCst) }
    }

    /// Uses a wrapping key, which prompts if it is for biometrics.
    pub(crate) async fn with_prompt<T>(
        &self,
        started: CallStart,
        protection: Protection,
        work: impl Future<Output = Result<T, PlatformError>>,
    ) -> Result<T, Error> {
        self.fail_if_cancelled(started, protection)?;
        let output = work.await.map_err(Error::from_key_store)?;
        self.fail_if_cancelled(started, protection)?;
        Ok(output)
    }

    fn fail_if_cancelled(&self, started: CallStart, protection: Protection) -> Result<(), Error> {
        let was_cancelled = self.cancellations.load(Ordering::SeqCst) != started.cancellations;
        if protection == Protection::Biometrics && was_cancelled {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// Runs work that makes keys. Afterwards, those that it has not put to use are destroyed.
    pub(crate) async fn with_new_keys<T>(
        &self,
        work: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        let lock = self.acquire(Resource::NewKeys).await?;
        let outcome = work.await;
        drop(lock);
        if let Ok(mut stored) = self.load().await {
            self.purge_loose_keys(&mut stored).await;
        }
        outcome
    }

    /// Generates the alias for a new key, within [`Self::with_new_keys`]. The alias is saved before
    /// the key is made, so that a crash cannot leave a key that the storage does not list.
    pub(crate) async fn reserve_alias(&self) -> Result<String, Error> {
        let alias = format!("cardpass-{}", hex::encode(random::<8>()));
        let mut stored = self.load().await?;
        stored.loose_keys.push(alias.clone());
        self.save(&stored).await?;
        Ok(alias)
    }

    /// Saves, then destroys the keys that belong to nothing.
    pub(crate) async fn save_and_purge_keys(&self, stored: &mut Stored) -> Result<(), Error> {
        self.save(stored).await?;
        self.purge_loose_keys(stored).await;
        Ok(())
    }

    /// Destroys the keys that belong to nothing. One that cannot be deleted stays listed for the
    /// next time. `stored` must have no unsaved changes.
    pub(crate) async fn purge_loose_keys(&self, stored: &mut Stored) {
        if stored.loose_keys.is_empty() {
            return;
        }
        // A call that is making keys still needs some of the loose ones, and purges when it ends.
        let Some(_lock) = self.host.try_acquire(Resource::NewKeys).await else { return };
        let before = stored.loose_keys.len();
        for alias in std::mem::take(&mut stored.loose_keys) {
            if self.host.delete_key(&alias).await.is_err() {
                stored.loose_keys.push(alias);
            }
        }
        if stored.loose_keys.len() < before {
            self.save(stored).await.ok();
        }
    }

    /// Marks the credential that still relies on a lost key. It is not erased, since a platform
    /// may be mistaken, and the person should be told before it disappears.
    pub(crate) async fn mark_if_key_lost(
        &self,
        error: Error,
        id: CredentialId,
        alias: &str,
    ) -> Error {
        let Error::KeyLost = error else { return error };
        let Ok(mut stored) = self.load().await else { return error };
        let Ok(record) = stored.record(id) else { return error };
        if record.signer.alias != alias && record.vault.alias != alias {
            // A change of protection has replaced the key meanwhile.
            return Error::Locked;
        }
        record.is_key_lost = true;
        self.save(&stored).await.ok();
        error
    }
}
