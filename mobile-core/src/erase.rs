//! Erasing on the phone alone, when no issuer can be told.

use cardpass_protocol::CredentialId;

use crate::stored::Stored;
use crate::{AsyncAuthenticator, Error, Host, Resource};

impl<H: Host> AsyncAuthenticator<H> {
    /// Erases a credential and its keys. The issuer is not told, so the portal lists the phone
    /// until the person deletes it there. Prefer [`AsyncAuthenticator::sign_off`] where that works.
    pub async fn forget(&self, id: CredentialId) -> Result<(), Error> {
        let mut stored = self.load().await?;
        stored.record(id)?;
        stored.remove(id);
        self.save_and_sweep(&mut stored).await
    }

    /// Forgets everything. It is the way out of [`Error::Damaged`].
    pub async fn reset(&self) -> Result<(), Error> {
        let _lock = self.acquire(Resource::Storage).await?;
        let mut stored = match self.read().await {
            Err(Error::Damaged | Error::NewerData(_)) => Stored::empty(),
            loaded => loaded?,
        };
        while let Some(record) = stored.credentials.last() {
            stored.remove(record.id);
        }
        stored.stop_claiming();
        self.save_and_sweep(&mut stored).await
    }
}
