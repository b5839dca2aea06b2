//! The core of a Cardpass phone app: it activates a credential, keeps its seed protected,
//! shows codes and approves transactions. No call returns a seed.
//!
//! The core is synchronous. It reaches the phone through the four traits of [`Platform`].

mod activate;
mod approvals;
mod authenticator;
mod code;
mod erase;
mod error;
mod exchange;
mod keys;
mod offset;
mod pin;
mod platform;
mod preferred;
mod protect;
mod requests;
mod stored;
mod unlock;

pub use activate::{MAX_CREDENTIALS, UnfinishedActivation};
pub use authenticator::{Authenticator, Config, Credential, Issuers};
pub use cardpass_protocol::{Allowance, Approval, CredentialId, Origin, Protection, Standing};
pub use code::{Shown, Unlocked};
pub use error::Error;
pub use pin::Pin;
pub use platform::{
    Clock, DeviceKeys, Moment, Platform, PlatformError, Response, Storage, SystemClock, Transport,
    Uptime,
};
pub use unlock::{MAX_PIN_TRIES, Unlock};
