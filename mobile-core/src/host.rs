//! What the core needs from a platform whose services cannot block, such as a browser.

use std::sync::Arc;

use cardpass_protocol::Signature;

use crate::{Clock, PlatformError, Protection, Response};

/// What only one call at a time may use, in all of an app's threads and tabs. A call that needs
/// several takes them in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Resource {
    /// Held from making a key until the storage knows what it belongs to. Only this one is held
    /// during a prompt.
    NewKeys,
    /// Keeps requests in the order of their counters.
    Network,
    /// Held from a load to its saves.
    Storage,
}

/// The services of [`Platform`](crate::Platform), with the same promises, and locks.
// A browser's futures are not `Send`, and need not be.
#[allow(async_fn_in_trait, missing_docs)]
pub trait Host {
    /// Gives its resource back when it is dropped.
    type Lock<'a>
    where
        Self: 'a;

    async fn acquire(&self, resource: Resource) -> Result<Self::Lock<'_>, PlatformError>;
    /// `None` if somebody holds it, the caller included.
    async fn try_acquire(&self, resource: Resource) -> Option<Self::Lock<'_>>;

    async fn create_signing_key(&self, alias: &str) -> Result<Vec<u8>, PlatformError>;
    async fn sign(&self, alias: &str, message: &[u8]) -> Result<Signature, PlatformError>;
    async fn create_wrapping_key(
        &self,
        alias: &str,
        protection: Protection,
    ) -> Result<(), PlatformError>;
    async fn wrap(&self, alias: &str, plain: &[u8]) -> Result<Vec<u8>, PlatformError>;
    async fn unwrap(&self, alias: &str, wrapped: &[u8]) -> Result<Vec<u8>, PlatformError>;
    async fn delete_key(&self, alias: &str) -> Result<(), PlatformError>;
    fn cancel_prompt(&self);

    async fn load(&self) -> Result<Option<Vec<u8>>, PlatformError>;
    async fn save(&self, data: &[u8]) -> Result<(), PlatformError>;

    async fn post(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError>;

    /// The same, for a request that the issuer holds for up to 25 seconds.
    async fn long_poll(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError> {
        self.post(url, body).await
    }

    fn clock(&self) -> Arc<dyn Clock>;
}
