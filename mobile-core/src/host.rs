//! What the core needs from a platform whose services cannot block, such as a browser.

use std::sync::Arc;

use cardpass_protocol::Signature;

use crate::platform::{Clock, PlatformError, Protection, Response};

/// A lock that one call at a time may hold, across all of an app's threads and tabs. A call that
/// needs several takes them in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Resource {
    /// Held from making a key until the storage records what it belongs to. No other lock is held
    /// during a prompt.
    NewKeys,
    /// Keeps requests in the order of their counters.
    Network,
    /// Held from loading the stored value until all changes to it are saved.
    Storage,
}

/// The services of [`Platform`](crate::Platform) as async calls with the same guarantees, and a
/// lock for each [`Resource`].
// A browser's futures are not `Send`, and need not be.
#[allow(async_fn_in_trait)]
pub trait Host {
    /// A held lock. Dropping it releases the resource.
    type Lock<'a>
    where
        Self: 'a;

    /// Waits until the resource is free, and locks it.
    async fn acquire(&self, resource: Resource) -> Result<Self::Lock<'_>, PlatformError>;

    /// Locks the resource, or returns `None` if anybody holds it, the caller included.
    async fn try_acquire(&self, resource: Resource) -> Option<Self::Lock<'_>>;

    /// Makes a P-256 key, and returns its public half as an uncompressed SEC 1 point.
    async fn create_signing_key(&self, alias: &str) -> Result<Vec<u8>, PlatformError>;

    /// Signs with ECDSA and SHA-256. It asks the person nothing.
    async fn sign(&self, alias: &str, message: &[u8]) -> Result<Signature, PlatformError>;

    /// Makes a key that encrypts, as
    /// [`DeviceKeys::create_wrapping_key`](crate::DeviceKeys::create_wrapping_key) does.
    async fn create_wrapping_key(
        &self,
        alias: &str,
        protection: Protection,
    ) -> Result<(), PlatformError>;

    /// Encrypts by any scheme that notices a changed ciphertext.
    async fn wrap(&self, alias: &str, plain: &[u8]) -> Result<Vec<u8>, PlatformError>;

    /// Decrypts what [`Host::wrap`] returned.
    async fn unwrap(&self, alias: &str, wrapped: &[u8]) -> Result<Vec<u8>, PlatformError>;

    /// Destroys a key. An alias that has none is no error.
    async fn delete_key(&self, alias: &str) -> Result<(), PlatformError>;

    /// Closes any open prompt, whose call then fails with [`PlatformError::Cancelled`].
    fn cancel_prompt(&self);

    /// The value last saved, or `None` before the first save.
    async fn load(&self) -> Result<Option<Vec<u8>>, PlatformError>;

    /// Replaces the value whole or not at all, and returns once it is on disk.
    async fn save(&self, data: &[u8]) -> Result<(), PlatformError>;

    /// Posts `body` as `application/json`. Any answer is `Ok`, whatever its status.
    async fn post(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError>;

    /// Like [`Host::post`], for a request that the issuer holds for up to 25 seconds.
    async fn long_poll(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError> {
        self.post(url, body).await
    }

    /// The phone's clock.
    fn clock(&self) -> Arc<dyn Clock>;
}
