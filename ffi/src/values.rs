//! The plain values that cross the boundary.

use cardpass_core::{self as mobile, Allowance, Approval, Protection, Standing};
use cardpass_protocol::text::{MAX_NAME, line};

use crate::CardpassError;

/// What an app was built with.
#[derive(uniffi::Record)]
pub struct Config {
    /// The app's name and version, in up to 64 characters. The issuer records it.
    pub app: String,
    /// The origins whose links it accepts, such as `https://id.example.org`.
    pub issuers: Vec<String>,
    /// A code with fewer seconds left is not begun. Kept between 10 and 25.
    #[uniffi(default = 10)]
    pub hold_back_seconds: u32,
    /// Tells the issuer that the keys are not in hardware, which limits a credential's level.
    #[uniffi(default = false)]
    pub has_software_keys: bool,
}

impl TryFrom<Config> for mobile::Config {
    type Error = CardpassError;

    fn try_from(given: Config) -> Result<Self, CardpassError> {
        let bad = |reason| CardpassError::BadArgument { reason };
        let app = line(&given.app, MAX_NAME).map_err(|cause| bad(format!("app: {cause}")))?;
        let issuers = given.issuers.iter().map(|origin| {
            origin.parse().map_err(|cause| bad(format!("the issuer {origin:?}: {cause}")))
        });
        let mut config = Self::new(app, mobile::Issuers::Only(issuers.collect::<Result<_, _>>()?));
        config.hold_back_seconds = given.hold_back_seconds;
        config.has_software_keys = given.has_software_keys;
        Ok(config)
    }
}

/// What can be said of a link before it is claimed.
#[derive(uniffi::Record)]
pub struct ScannedLink {
    /// The issuer's origin.
    pub issuer: String,
}

/// An activation that was cut off. `activate` with its link finishes it.
#[derive(uniffi::Record)]
pub struct UnfinishedActivation {
    /// Do not log it.
    pub link: String,
    pub issuer: String,
    pub phone_name: String,
}

impl From<mobile::UnfinishedActivation> for UnfinishedActivation {
    fn from(it: mobile::UnfinishedActivation) -> Self {
        Self { link: it.link, issuer: it.issuer.into(), phone_name: it.phone_name }
    }
}

/// What an app may show of a credential without unlocking it.
#[derive(uniffi::Record)]
pub struct Credential {
    /// Names it in other calls.
    pub id: String,
    /// The issuer's origin, which is also its portal.
    pub issuer: String,
    pub issuer_name: String,
    pub phone_name: String,
    pub protection: Protection,
    /// As of the last sync.
    pub standing: Standing,
    /// How many wrong PINs erase it. Nothing with biometrics.
    pub pin_tries_left: Option<u8>,
    /// Whether one of its keys has given `KeyLost` since it was last unlocked.
    pub is_key_lost: bool,
    /// Whether the issuer checks its PIN, so that unlocking needs a network.
    #[uniffi(default = false)]
    pub is_pin_online: bool,
}

impl From<mobile::Credential> for Credential {
    fn from(it: mobile::Credential) -> Self {
        Self {
            id: it.id.into(),
            issuer: it.issuer.into(),
            issuer_name: it.issuer_name,
            phone_name: it.phone_name,
            protection: it.protection,
            standing: it.standing,
            pin_tries_left: it.pin_tries_left,
            is_key_lost: it.is_key_lost,
            is_pin_online: it.is_pin_online,
        }
    }
}

/// What a person does to unlock a credential.
#[uniffi::remote(Enum)]
pub enum Protection {
    Pin,
    Biometrics,
}

/// Where a credential stands at its issuer.
#[uniffi::remote(Enum)]
pub enum Standing {
    /// Its first code has not been typed into the portal.
    Pending,
    /// Its codes are accepted.
    Active,
    /// It was deleted or never finished, and is now erased from the phone.
    Ended,
    /// Its codes are refused for now. The portal says why.
    Suspended,
}

/// A service at which wrong codes were typed in the person's name.
#[uniffi::remote(Record)]
pub struct Allowance {
    /// Names it in `refill`.
    pub party: String,
    pub party_name: String,
    /// How many more wrong codes it takes. At 0 it takes no code until a refill.
    pub left: u32,
    /// For how long it takes no code; 0 if there is no wait.
    pub wait_ms: u32,
}

/// What a service asks the person to approve. Show its party and its whole text, as plain text.
#[uniffi::remote(Record)]
pub struct Approval {
    /// Names it in `decline`.
    pub id: String,
    pub party: String,
    pub party_name: String,
    /// Up to 500 characters, perhaps on several lines.
    pub text: String,
    /// For how long it could still be approved when it was fetched.
    pub ms_left: u32,
}
