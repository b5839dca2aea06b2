//! The authenticator's state, and its access to the storage. Its calls are in the file of their
//! subject: `activate.rs`, `unlock.rs`, `approvals.rs` and so on.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicU64;

use cardpass_protocol::{CredentialId, Seed};

use crate::code::{Unlocked, UnlockedRegistry};
use crate::config::Config;
use crate::error::Error;
use crate::host::{Host, Resource};
use crate::platform::Moment;
use crate::stored::{Record, Stored};

/// A phone's credentials. Calls may overlap; keep one of these for each storage.
pub struct AsyncAuthenticator<H> {
    pub(crate) config: Config,
    pub(crate) host: H,
    unlocked: UnlockedRegistry,
    /// How often [`AsyncAuthenticator::cancel_prompt`] was called.
    pub(crate) cancellations: AtomicU64,
}

/// The stored value, which no other call can load until this is dropped.
pub(crate) struct LockedStorage<'a, H: Host + 'a> {
    value: Stored,
    _lock: H::Lock<'a>,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// Creates an authenticator. It touches neither storage nor network.
    pub fn new(config: Config, host: H) -> Self {
        Self {
            config,
            host,
            unlocked: UnlockedRegistry::default(),
            cancellations: AtomicU64::default(),
        }
    }

    pub(crate) async fn acquire(&self, resource: Resource) -> Result<H::Lock<'_>, Error> {
        self.host.acquire(resource).await.map_err(Error::from_storage)
    }

    pub(crate) async fn load(&self) -> Result<LockedStorage<'_, H>, Error> {
        let lock = self.acquire(Resource::Storage).await?;
        let value = self.read().await?;
        Ok(LockedStorage { value, _lock: lock })
    }

    /// Reads without locking. The caller must hold [`Resource::Storage`].
    pub(crate) async fn read(&self) -> Result<Stored, Error> {
        match self.host.load().await.map_err(Error::from_storage)? {
            Some(bytes) => Stored::parse(&bytes),
            None => Ok(Stored::empty()),
        }
    }

    pub(crate) async fn save(&self, stored: &Stored) -> Result<(), Error> {
        self.unlocked.update(&stored.credentials);
        let bytes = stored.to_bytes()?;
        self.host.save(&bytes).await.map_err(Error::from_storage)
    }

    pub(crate) async fn record(&self, id: CredentialId) -> Result<Record, Error> {
        self.load().await?.record(id).cloned()
    }

    /// The caller must hold [`Resource::Storage`]. Otherwise a sync or an erasure could happen
    /// before the result is registered, and would not reach it.
    pub(crate) fn new_unlocked(&self, record: &Record, seed: Seed) -> Unlocked {
        let unlocked =
            Unlocked::new(record, seed, self.config.hold_back_seconds, self.host.clock());
        self.unlocked.register(&unlocked);
        unlocked
    }

    pub(crate) fn now(&self) -> Moment {
        self.host.clock().now()
    }
}

impl<H: Host> Deref for LockedStorage<'_, H> {
    type Target = Stored;

    fn deref(&self) -> &Stored {
        &self.value
    }
}

impl<H: Host> DerefMut for LockedStorage<'_, H> {
    fn deref_mut(&mut self) -> &mut Stored {
        &mut self.value
    }
}
