//! The Cardpass phone core on a computer: keys in files, HTTPS, and QR codes read from pictures.
//!
//! Its keys are software keys, so whoever copies its folder can search for the PIN. It serves
//! for trying, testing and monitoring an issuer, not as a person's authenticator.

mod files;
mod https;
mod keys;
pub mod picture;
mod roots;

use std::path::Path;
use std::sync::Arc;

use cardpass_core::{Authenticator, Clock, Config, Issuers, Platform, PlatformError};

pub use files::FileStorage;
pub use https::Https;
pub use keys::SoftwareKeys;

/// The services of a phone kept in `dir`. It trusts only the CAs in `ca_pem`, or else the system's.
pub fn platform(
    dir: &Path,
    ca_pem: Option<&[u8]>,
    clock: Arc<dyn Clock>,
) -> Result<Platform, PlatformError> {
    // The transport is made first, so that a bad CA file leaves no folder behind.
    let transport = Arc::new(Https::new(ca_pem)?);
    Ok(Platform {
        storage: Arc::new(FileStorage::open(dir)?),
        keys: Arc::new(SoftwareKeys::new(dir)),
        transport,
        clock,
    })
}

/// An authenticator on `platform` that accepts any issuer whose TLS certificate verifies.
pub fn authenticator(platform: Platform) -> Authenticator {
    let app = concat!("cardpass-phone ", env!("CARGO_PKG_VERSION"));
    Authenticator::new(Config::new(app, Issuers::Any), platform)
}
