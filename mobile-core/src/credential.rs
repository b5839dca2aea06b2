//! What an app may show of a credential.

use cardpass_protocol::{CredentialId, Origin, Standing};

use crate::platform::Protection;
use crate::stored::{Guard, Record};

/// What an app may show of a credential without unlocking it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Credential {
    /// The id by which other calls and the issuer know it.
    pub id: CredentialId,
    /// The issuer's origin, which is also its portal.
    pub issuer: Origin,
    /// What the app calls the issuer.
    pub issuer_name: String,
    /// What the portal calls this phone.
    pub phone_name: String,
    /// What the person does to unlock it.
    pub protection: Protection,
    /// Whether the issuer checks its PIN, so that unlocking needs a network.
    pub is_pin_online: bool,
    /// Its status at the issuer, as of the last sync.
    pub standing: Standing,
    /// How many wrong PINs erase it. `None` with biometrics.
    pub pin_tries_left: Option<u8>,
    /// Whether one of its keys has given [`Error::KeyLost`](crate::Error::KeyLost) since it was
    /// last unlocked.
    pub is_key_lost: bool,
}

impl From<&Record> for Credential {
    fn from(record: &Record) -> Self {
        let guard = &record.vault.guard;
        Self {
            id: record.id,
            issuer: record.issuer.clone(),
            issuer_name: record.issuer_name.clone(),
            phone_name: record.phone_name.clone(),
            protection: guard.protection(),
            is_pin_online: matches!(guard, Guard::OnlinePin { .. }),
            standing: record.standing,
            pin_tries_left: guard.tries_left(),
            is_key_lost: record.is_key_lost,
        }
    }
}
