//! Erasing on the phone alone, when no issuer can be told.

use cardpass_protocol::CredentialId;

use crate::async_authenticator::AsyncAuthenticator;
use crate::error::Error;
use crate::host::{Host, Resource};
use crate::stored::Stored;

impl<H: Host> AsyncAuthenticator<H> {
    /// Erases a credential and its keys. The issuer is not told, so the portal lists the phone
    /// until the person deletes it there. Prefer [`AsyncAuthenticator::sign_off`] where that works.
    pub async fn forget(&self, id: CredentialId) -> Result<(), Error> {
        let mut stored = self.load().await?;
        stored.record(id)?;
        stored.remove(id);
        self.save_and_purge_keys(&mut stored).await
    }

    /// Erases everything without telling any issuer. Use it to recover from [`Error::Damaged`].
    pub async fn reset(&self) -> Result<(), Error> {
        let _lock = self.acquire(Resource::Storage).await?;
        let mut stored = match self.read().await {
            Err(Error::Damaged | Error::NewerData(_)) => Stored::empty(),
            loaded => loaded?,
        };
        while let Some(record) = stored.credentials.last() {
            stored.remove(record.id);
        }
        stored.abandon_claim();
        self.save_and_purge_keys(&mut stored).await
    }
}
