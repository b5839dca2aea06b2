//! What the core needs from the phone.

use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

/// The services that a native app gives to the core.
#[derive(Clone)]
pub struct Platform {
    /// The phone's hardware key store.
    pub keys: Arc<dyn DeviceKeys>,
    /// Where the credentials are kept.
    pub storage: Arc<dyn Storage>,
    /// The HTTPS client that reaches the issuer.
    pub transport: Arc<dyn Transport>,
    /// The phone's clock.
    pub clock: Arc<dyn Clock>,
}

/// What a person does to unlock a credential.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Protection {
    /// The person types a PIN.
    Pin,
    /// The phone checks a fingerprint or a face.
    Biometrics,
}

impl Protection {
    /// Its name in text: `pin` or `biometrics`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pin => "pin",
            Self::Biometrics => "biometrics",
        }
    }

    /// The protection with this name.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Pin, Self::Biometrics].into_iter().find(|protection| protection.name() == name)
    }
}

/// A failure of the phone's key store, storage or network.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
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
    /// Anything else, in the platform's words.
    #[error("{0}")]
    Failed(String),
}

/// Keys that never leave the phone's hardware. An alias names one key.
pub trait DeviceKeys: Send + Sync {
    /// Makes a P-256 key, and returns its public half as an uncompressed SEC 1 point.
    fn create_signing_key(&self, alias: &str) -> Result<Vec<u8>, PlatformError>;

    /// Signs with ECDSA and SHA-256, and returns the signature in DER. It asks the person nothing.
    fn sign(&self, alias: &str, message: &[u8]) -> Result<Vec<u8>, PlatformError>;

    /// Makes a key that encrypts. With [`Protection::Biometrics`] it must demand them for each
    /// unwrapping, may for wrapping, and must be lost once another finger or face is enrolled.
    fn create_wrapping_key(&self, alias: &str, protection: Protection)
    -> Result<(), PlatformError>;

    /// Encrypts by any scheme that notices a changed ciphertext.
    fn wrap(&self, alias: &str, plain: &[u8]) -> Result<Vec<u8>, PlatformError>;

    /// Decrypts what [`DeviceKeys::wrap`] returned.
    fn unwrap(&self, alias: &str, wrapped: &[u8]) -> Result<Vec<u8>, PlatformError>;

    /// Destroys a key. An alias that has none is no error.
    fn delete(&self, alias: &str) -> Result<(), PlatformError>;

    /// Closes any open prompt, whose call then fails with [`PlatformError::Cancelled`].
    fn cancel_prompt(&self) {}
}

/// One value that survives restarts, private to the app and left out of backups.
pub trait Storage: Send + Sync {
    /// The value last saved, or `None` before the first save.
    fn load(&self) -> Result<Option<Vec<u8>>, PlatformError>;

    /// Replaces the value whole or not at all, and returns once it is on disk.
    fn save(&self, data: &[u8]) -> Result<(), PlatformError>;
}

/// HTTPS, with the server's certificate verified and no redirect followed.
pub trait Transport: Send + Sync {
    /// Posts `body` as `application/json`. Any answer is `Ok`, whatever its status.
    fn post(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError>;
}

/// An HTTP answer.
#[derive(Debug, Clone)]
pub struct Response {
    /// The HTTP status code.
    pub status: u16,
    /// The bytes of the body.
    pub body: Vec<u8>,
}

/// The phone's clock. It need not be right.
pub trait Clock: Send + Sync {
    /// Milliseconds since 1970.
    fn now_ms(&self) -> i64;

    /// The time, together with the uptime where the platform has one.
    fn now(&self) -> Moment {
        Moment { unix_ms: self.now_ms(), uptime: None }
    }
}

/// A reading of the phone's clocks.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Moment {
    /// Milliseconds since 1970, by the clock that people and networks set.
    pub unix_ms: i64,
    /// The time since boot, by which the core notices that `unix_ms` was changed.
    pub uptime: Option<Uptime>,
}

/// A clock that nobody can set, and that runs on while the phone sleeps.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Uptime {
    /// Identifies the boot. It changes whenever `ms` starts again from zero.
    pub boot: String,
    /// Milliseconds since that boot.
    pub ms: i64,
}

/// The operating system's clock.
pub struct SystemClock;

impl Clock for SystemClock {
    fn now_ms(&self) -> i64 {
        let since = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        i64::try_from(since.as_millis()).unwrap_or(i64::MAX)
    }
}
