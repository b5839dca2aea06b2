//! Using the phone's keys, so that no failure leaves one behind and any prompt can be closed.

use std::sync::atomic::Ordering;

use cardpass_protocol::CredentialId;
use cardpass_protocol::secret::random;

use crate::stored::Stored;
use crate::{AsyncAuthenticator, Error, Host, PlatformError, Protection, Resource};

/// The start of a call that may prompt. A cancellation after it counts, even before the prompt.
#[derive(Clone, Copy)]
pub struct Began(u64);

impl<H: Host> AsyncAuthenticator<H> {
    /// Makes every running call that needs biometrics fail with [`Error::Cancelled`], and closes
    /// its prompt. Later calls are not affected. It does not block.
    pub fn cancel_prompt(&self) {
        self.cancellations.fetch_add(1, Ordering::SeqCst);
        self.host.cancel_prompt();
    }

    pub(crate) fn begin(&self) -> Began {
        Began(self.cancellations.load(Ordering::SeqCst))
    }

    /// Uses a wrapping key, which prompts if it is for biometrics.
    pub(crate) async fn with_prompt<T>(
        &self,
        began: Began,
        protection: Protection,
        work: impl Future<Output = Result<T, PlatformError>>,
    ) -> Result<T, Error> {
        let go_on = || match protection {
            Protection::Biometrics if self.begin().0 != began.0 => Err(Error::Cancelled),
            _ => Ok(()),
        };
        go_on()?;
        let done = work.await.map_err(Error::of_keys)?;
        go_on().map(|()| done)
    }

    /// Runs work that makes keys. Those that the storage does not keep by its end are destroyed.
    pub(crate) async fn with_new_keys<T>(
        &self,
        work: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        let lock = self.acquire(Resource::NewKeys).await?;
        let outcome = work.await;
        drop(lock);
        if let Ok(mut stored) = self.load().await {
            self.sweep(&mut stored).await;
        }
        outcome
    }

    /// The alias of a key yet to be made, within [`Self::with_new_keys`]. It is written down first,
    /// so that a crash cannot leave a key behind unknown.
    pub(crate) async fn new_alias(&self) -> Result<String, Error> {
        let alias = format!("cardpass-{}", hex::encode(random::<8>()));
        let mut stored = self.load().await?;
        stored.loose_keys.push(alias.clone());
        self.save(&stored).await?;
        Ok(alias)
    }

    /// Saves, then destroys the keys that belong to nothing. What fails is left for next time.
    pub(crate) async fn save_and_sweep(&self, stored: &mut Stored) -> Result<(), Error> {
        self.save(stored).await?;
        self.sweep(stored).await;
        Ok(())
    }

    /// `stored` must be what the storage holds.
    pub(crate) async fn sweep(&self, stored: &mut Stored) {
        if stored.loose_keys.is_empty() {
            return;
        }
        // Whoever is making keys still needs some of them, and sweeps afterwards.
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
    pub(crate) async fn note_if_lost(&self, error: Error, id: CredentialId, alias: &str) -> Error {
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
