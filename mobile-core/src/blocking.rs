//! The core for native apps, whose calls block.

use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use cardpass_protocol::{
    Allowance, Approval, CredentialId, Origin, PushSubscription, Signature, Standing,
};
use pollster::block_on;

use crate::code::locked;
use crate::{
    AsyncAuthenticator, Clock, Config, Credential, Error, Host, Platform, PlatformError,
    Protection, Resource, Response, Status, UnfinishedActivation, Unlock, Unlocked,
};

/// A phone's credentials. Calls may come from any thread; keep one of these for each storage.
/// Each call is described at [`AsyncAuthenticator`], under the same name.
pub struct Authenticator(AsyncAuthenticator<BlockingHost>);

#[allow(missing_docs)]
impl Authenticator {
    pub fn new(config: Config, platform: Platform) -> Self {
        let host = BlockingHost { platform, locks: Default::default() };
        Self(AsyncAuthenticator::new(config, host))
    }

    pub fn read_link(&self, scanned: &str) -> Result<Origin, Error> {
        self.0.read_link(scanned)
    }

    pub fn activate(
        &self,
        scanned: &str,
        phone_name: &str,
        unlock: &Unlock,
    ) -> Result<Unlocked, Error> {
        block_on(self.0.activate(scanned, phone_name, unlock))
    }

    pub fn unfinished_activation(&self) -> Result<Option<UnfinishedActivation>, Error> {
        block_on(self.0.unfinished_activation())
    }

    pub fn credentials(&self) -> Result<Vec<Credential>, Error> {
        block_on(self.0.credentials())
    }

    pub fn preferred(&self) -> Result<Credential, Error> {
        block_on(self.0.preferred())
    }

    pub fn unlock(&self, id: CredentialId, unlock: &Unlock) -> Result<Unlocked, Error> {
        block_on(self.0.unlock(id, unlock))
    }

    pub fn change_protection(
        &self,
        id: CredentialId,
        current: &Unlock,
        next: &Unlock,
    ) -> Result<Unlocked, Error> {
        block_on(self.0.change_protection(id, current, next))
    }

    pub fn sync(&self, id: CredentialId) -> Result<Standing, Error> {
        block_on(self.0.sync(id))
    }

    pub fn allowances(&self, unlocked: &Unlocked) -> Result<Vec<Allowance>, Error> {
        block_on(self.0.allowances(unlocked))
    }

    pub fn refill(
        &self,
        unlocked: &Unlocked,
        party: Option<&str>,
    ) -> Result<Vec<Allowance>, Error> {
        block_on(self.0.refill(unlocked, party))
    }

    pub fn approvals(&self, id: CredentialId) -> Result<Vec<Approval>, Error> {
        block_on(self.0.approvals(id))
    }

    pub fn status(&self, id: CredentialId) -> Result<Status, Error> {
        block_on(self.0.status(id))
    }

    pub fn wait_for_change(&self, id: CredentialId, revision: &str) -> Result<bool, Error> {
        block_on(self.0.wait_for_change(id, revision))
    }

    pub fn approve(
        &self,
        unlocked: &Unlocked,
        approval: &Approval,
        number: &str,
    ) -> Result<(), Error> {
        block_on(self.0.approve(unlocked, approval, number))
    }

    pub fn decline(&self, id: CredentialId, approval: &str, not_me: bool) -> Result<(), Error> {
        block_on(self.0.decline(id, approval, not_me))
    }

    pub fn set_push_address(&self, id: CredentialId, address: Option<&str>) -> Result<(), Error> {
        block_on(self.0.set_push_address(id, address))
    }

    pub fn set_web_push(
        &self,
        id: CredentialId,
        subscription: &PushSubscription,
    ) -> Result<(), Error> {
        block_on(self.0.set_web_push(id, subscription))
    }

    pub fn sign_off(&self, id: CredentialId) -> Result<(), Error> {
        block_on(self.0.sign_off(id))
    }

    pub fn forget(&self, id: CredentialId) -> Result<(), Error> {
        block_on(self.0.forget(id))
    }

    pub fn reset(&self) -> Result<(), Error> {
        block_on(self.0.reset())
    }

    pub fn cancel_prompt(&self) {
        self.0.cancel_prompt();
    }
}

/// Does each piece of work on the caller's thread, so its futures never wait.
struct BlockingHost {
    platform: Platform,
    /// One for each [`Resource`].
    locks: [Mutex<()>; 3],
}

impl Host for BlockingHost {
    type Lock<'a> = MutexGuard<'a, ()>;

    async fn acquire(&self, resource: Resource) -> Result<Self::Lock<'_>, PlatformError> {
        Ok(locked(&self.locks[resource as usize]))
    }

    async fn try_acquire(&self, resource: Resource) -> Option<Self::Lock<'_>> {
        match self.locks[resource as usize].try_lock() {
            Ok(lock) => Some(lock),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    async fn create_signing_key(&self, alias: &str) -> Result<Vec<u8>, PlatformError> {
        self.platform.keys.create_signing_key(alias)
    }

    async fn sign(&self, alias: &str, message: &[u8]) -> Result<Signature, PlatformError> {
        let der = self.platform.keys.sign(alias, message)?;
        Signature::from_der(&der).ok_or(PlatformError::Failed("the signature is not in DER".into()))
    }

    async fn create_wrapping_key(
        &self,
        alias: &str,
        protection: Protection,
    ) -> Result<(), PlatformError> {
        self.platform.keys.create_wrapping_key(alias, protection)
    }

    async fn wrap(&self, alias: &str, plain: &[u8]) -> Result<Vec<u8>, PlatformError> {
        self.platform.keys.wrap(alias, plain)
    }

    async fn unwrap(&self, alias: &str, wrapped: &[u8]) -> Result<Vec<u8>, PlatformError> {
        self.platform.keys.unwrap(alias, wrapped)
    }

    async fn delete_key(&self, alias: &str) -> Result<(), PlatformError> {
        self.platform.keys.delete(alias)
    }

    fn cancel_prompt(&self) {
        self.platform.keys.cancel_prompt();
    }

    async fn load(&self) -> Result<Option<Vec<u8>>, PlatformError> {
        self.platform.storage.load()
    }

    async fn save(&self, data: &[u8]) -> Result<(), PlatformError> {
        self.platform.storage.save(data)
    }

    async fn post(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError> {
        self.platform.transport.post(url, body)
    }

    fn clock(&self) -> Arc<dyn Clock> {
        self.platform.clock.clone()
    }
}
