//! The object behind every app, and what all of its calls share.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicU64;

use cardpass_protocol::CredentialId;

use crate::code::Opened;
use crate::stored::{Record, Stored};
use crate::{Config, Credential, Error, Host, Moment, Resource};

/// A phone's credentials. Calls may overlap; keep one of these for each storage.
pub struct AsyncAuthenticator<H> {
    pub(crate) config: Config,
    pub(crate) host: H,
    pub(crate) opened: Opened,
    /// How often [`AsyncAuthenticator::cancel_prompt`] was called.
    pub(crate) cancellations: AtomicU64,
}

/// The stored value, which no other call can load until this is dropped.
pub(crate) struct Loaded<'a, H: Host + 'a> {
    value: Stored,
    _lock: H::Lock<'a>,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// Touches neither storage nor network.
    pub fn new(config: Config, host: H) -> Self {
        Self { config, host, opened: Opened::default(), cancellations: AtomicU64::default() }
    }

    /// The credentials on this phone, oldest first.
    pub async fn credentials(&self) -> Result<Vec<Credential>, Error> {
        let mut stored = self.load().await?;
        if stored.carry_offsets(&self.now()) {
            self.save(&stored).await.ok();
        }
        self.sweep(&mut stored).await;
        Ok(stored.credentials.iter().map(Credential::from).collect())
    }

    pub(crate) async fn acquire(&self, resource: Resource) -> Result<H::Lock<'_>, Error> {
        self.host.acquire(resource).await.map_err(Error::of_storage)
    }

    pub(crate) async fn load(&self) -> Result<Loaded<'_, H>, Error> {
        let lock = self.acquire(Resource::Storage).await?;
        Ok(Loaded { value: self.read().await?, _lock: lock })
    }

    /// The caller holds [`Resource::Storage`].
    pub(crate) async fn read(&self) -> Result<Stored, Error> {
        let bytes = self.host.load().await.map_err(Error::of_storage)?;
        bytes.map_or_else(|| Ok(Stored::empty()), |bytes| Stored::parse(&bytes))
    }

    pub(crate) async fn save(&self, stored: &Stored) -> Result<(), Error> {
        self.opened.follow(&stored.credentials);
        self.host.save(&stored.to_bytes()?).await.map_err(Error::of_storage)
    }

    pub(crate) async fn record(&self, id: CredentialId) -> Result<Record, Error> {
        self.load().await?.record(id).cloned()
    }

    pub(crate) fn now(&self) -> Moment {
        self.host.clock().now()
    }
}

impl<H: Host> Deref for Loaded<'_, H> {
    type Target = Stored;

    fn deref(&self) -> &Stored {
        &self.value
    }
}

impl<H: Host> DerefMut for Loaded<'_, H> {
    fn deref_mut(&mut self) -> &mut Stored {
        &mut self.value
    }
}
