//! The traits that the Kotlin or Swift code implements for the core.

use std::sync::Arc;

use cardpass_core::{self as mobile, Protection};

/// A failure of the key store, the storage, the network or the clock.
#[derive(Debug, thiserror::Error, uniffi::Error)]
pub enum PlatformError {
    /// The key is missing or invalid for good. Never use it for a temporary failure.
    #[error("the key is gone")]
    KeyLost,
    /// The person or the app closed the biometric prompt.
    #[error("the prompt was cancelled")]
    Cancelled,
    /// The phone has no biometrics, or none is enrolled, or the app may not use them.
    #[error("biometrics are not available")]
    BiometricsUnavailable,
    /// Too many fingers or faces were not recognised.
    #[error("biometrics are locked out")]
    BiometricsLockedOut,
    /// The phone keeps such keys or data only while it has a screen lock.
    #[error("the phone has no screen lock")]
    NoScreenLock,
    /// Anything else. An exception of another type counts as this.
    #[error("{reason}")]
    Failed { reason: String },
}

impl From<uniffi::UnexpectedUniFFICallbackError> for PlatformError {
    fn from(error: uniffi::UnexpectedUniFFICallbackError) -> Self {
        Self::Failed { reason: error.reason }
    }
}

impl From<PlatformError> for mobile::PlatformError {
    fn from(error: PlatformError) -> Self {
        match error {
            PlatformError::KeyLost => Self::KeyLost,
            PlatformError::Cancelled => Self::Cancelled,
            PlatformError::BiometricsUnavailable => Self::BiometricsUnavailable,
            PlatformError::BiometricsLockedOut => Self::BiometricsLockedOut,
            PlatformError::NoScreenLock => Self::NoScreenLock,
            PlatformError::Failed { reason } => Self::Failed(reason),
        }
    }
}

/// Keys that never leave the phone's hardware. An alias names one key.
#[uniffi::export(with_foreign)]
pub trait DeviceKeys: Send + Sync {
    /// Makes a P-256 key, and returns its public half as an uncompressed SEC 1 point.
    fn create_signing_key(&self, alias: String) -> Result<Vec<u8>, PlatformError>;
    /// Signs with ECDSA and SHA-256, and returns the signature in DER. It asks the person nothing.
    fn sign(&self, alias: String, message: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Makes a key that encrypts. For biometrics it must demand them for each unwrapping, may for
    /// wrapping, and must be lost once another finger or face is enrolled.
    fn create_wrapping_key(
        &self,
        alias: String,
        protection: Protection,
    ) -> Result<(), PlatformError>;
    /// Encrypts by any scheme that notices a changed ciphertext.
    fn wrap(&self, alias: String, plain: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Decrypts what `wrap` returned.
    fn unwrap(&self, alias: String, wrapped: Vec<u8>) -> Result<Vec<u8>, PlatformError>;
    /// Destroys a key. An alias that has none is no error.
    fn delete(&self, alias: String) -> Result<(), PlatformError>;
    /// Closes any open prompt, whose call then fails with `Cancelled`. It must not block.
    fn cancel_prompt(&self) -> Result<(), PlatformError>;
}

/// One value that survives restarts, private to the app and left out of backups.
#[uniffi::export(with_foreign)]
pub trait Storage: Send + Sync {
    /// The value last saved, if any.
    fn load(&self) -> Result<Option<Vec<u8>>, PlatformError>;
    /// Replaces the value whole or not at all, and returns once it is on disk.
    fn save(&self, data: Vec<u8>) -> Result<(), PlatformError>;
}

/// HTTPS, with the server's certificate verified and no redirect followed.
#[uniffi::export(with_foreign)]
pub trait Transport: Send + Sync {
    /// Posts `body` as `application/json`, and returns the answer whatever its status. It need
    /// not read more than 16,385 bytes.
    fn post(&self, url: String, body: Vec<u8>) -> Result<HttpAnswer, PlatformError>;
}

/// An HTTP answer.
#[derive(uniffi::Record)]
pub struct HttpAnswer {
    /// The HTTP status code.
    pub status: u16,
    /// The bytes of the body.
    pub body: Vec<u8>,
}

/// The phone's clocks. They need not be right.
#[uniffi::export(with_foreign)]
pub trait DeviceClock: Send + Sync {
    /// Reads the wall clock and the time since boot together.
    fn now(&self) -> Result<Moment, PlatformError>;
}

/// A reading of the phone's clocks. By the time since boot, the core notices a changed wall clock.
#[derive(uniffi::Record)]
pub struct Moment {
    /// Milliseconds since 1970, by the clock that people and networks set.
    pub unix_ms: i64,
    /// Identifies the boot. It changes whenever `since_boot_ms` starts again from zero.
    pub boot: String,
    /// A clock that nobody can set, and that runs on while the phone sleeps.
    pub since_boot_ms: i64,
}

/// Adapts the app's implementations to the core's traits.
pub fn platform(
    keys: Arc<dyn DeviceKeys>,
    storage: Arc<dyn Storage>,
    transport: Arc<dyn Transport>,
    clock: Arc<dyn DeviceClock>,
) -> mobile::Platform {
    mobile::Platform {
        keys: Arc::new(Foreign(keys)),
        storage: Arc::new(Foreign(storage)),
        transport: Arc::new(Foreign(transport)),
        clock: Arc::new(Foreign(clock)),
    }
}

/// An object that is implemented in Kotlin, Swift or Python.
struct Foreign<T: ?Sized>(Arc<T>);

type PlatformResult<T> = Result<T, mobile::PlatformError>;

impl mobile::DeviceKeys for Foreign<dyn DeviceKeys> {
    fn create_signing_key(&self, alias: &str) -> PlatformResult<Vec<u8>> {
        Ok(self.0.create_signing_key(alias.into())?)
    }

    fn sign(&self, alias: &str, message: &[u8]) -> PlatformResult<Vec<u8>> {
        Ok(self.0.sign(alias.into(), message.into())?)
    }

    fn create_wrapping_key(&self, alias: &str, protection: Protection) -> PlatformResult<()> {
        Ok(self.0.create_wrapping_key(alias.into(), protection)?)
    }

    fn wrap(&self, alias: &str, plain: &[u8]) -> PlatformResult<Vec<u8>> {
        Ok(self.0.wrap(alias.into(), plain.into())?)
    }

    fn unwrap(&self, alias: &str, wrapped: &[u8]) -> PlatformResult<Vec<u8>> {
        Ok(self.0.unwrap(alias.into(), wrapped.into())?)
    }

    fn delete(&self, alias: &str) -> PlatformResult<()> {
        Ok(self.0.delete(alias.into())?)
    }

    fn cancel_prompt(&self) {
        // The core fails the call even if its prompt stays open.
        self.0.cancel_prompt().ok();
    }
}

impl mobile::Storage for Foreign<dyn Storage> {
    fn load(&self) -> PlatformResult<Option<Vec<u8>>> {
        Ok(self.0.load()?)
    }

    fn save(&self, data: &[u8]) -> PlatformResult<()> {
        Ok(self.0.save(data.into())?)
    }
}

impl mobile::Transport for Foreign<dyn Transport> {
    fn post(&self, url: &str, body: &[u8]) -> PlatformResult<mobile::Response> {
        let HttpAnswer { status, body } = self.0.post(url.into(), body.into())?;
        Ok(mobile::Response { status, body })
    }
}

impl mobile::Clock for Foreign<dyn DeviceClock> {
    fn now_ms(&self) -> i64 {
        self.now().unix_ms
    }

    fn now(&self) -> mobile::Moment {
        let Ok(moment) = self.0.now() else { return mobile::SystemClock.now() };
        let uptime = mobile::Uptime { boot: moment.boot, ms: moment.since_boot_ms };
        mobile::Moment { unix_ms: moment.unix_ms, uptime: Some(uptime) }
    }
}
