//! What an app was built with.

use cardpass_protocol::Origin;

/// What an app was built with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Config {
    /// The app's name and version, as the portal and the audit log will show it.
    pub app: String,
    /// Whose links it accepts.
    pub issuers: Issuers,
    /// With fewer seconds left than this, the app waits for the next code. Clamped to 10 to 25.
    pub hold_back_seconds: u32,
    /// Tells the issuer that the keys are not in hardware, which limits a credential's level.
    pub has_software_keys: bool,
}

impl Config {
    /// A configuration for keys in hardware, with the default hold-back of 10 seconds.
    pub fn new(app: impl Into<String>, issuers: Issuers) -> Self {
        Self { app: app.into(), issuers, hold_back_seconds: 10, has_software_keys: false }
    }
}

/// Whose links an app accepts.
#[derive(Debug, Clone)]
pub enum Issuers {
    /// The issuers that the app was built for.
    Only(Vec<Origin>),
    /// Any issuer whose TLS certificate verifies. For tools, not for an issuer's app.
    Any,
}
