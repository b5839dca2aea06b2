//! The object that an app holds, and what all of its calls share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use cardpass_protocol::{CredentialId, Origin, Protection, Standing};

use crate::code::Opened;
use crate::keys::KeyUse;
use crate::stored::{Guard, Record, Stored};
use crate::{Error, MAX_PIN_TRIES, Platform};

/// A phone's credentials. Calls may come from any thread; keep one of these for each storage.
pub struct Authenticator {
    pub(crate) config: Config,
    pub(crate) platform: Platform,
    pub(crate) opened: Opened,
    pub(crate) key_use: KeyUse,
    // Turns are taken in this order. No prompt is shown in the last two.
    pub(crate) protecting_turn: Mutex<()>,
    pub(crate) network_turn: Mutex<()>,
    pub(crate) storage_turn: Mutex<()>,
}

/// What an app was built with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Config {
    /// The app's name and version, as the portal and the audit log will show it.
    pub app: String,
    /// Whose links it accepts.
    pub issuers: Issuers,
    /// A code with fewer seconds left is not begun. Kept between 10 and 25.
    pub hold_back_seconds: u32,
}

impl Config {
    /// The default hold-back of 10 seconds.
    pub fn new(app: impl Into<String>, issuers: Issuers) -> Self {
        Self { app: app.into(), issuers, hold_back_seconds: 10 }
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

/// What an app may show of a credential without unlocking it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Credential {
    pub id: CredentialId,
    pub issuer: Origin,
    pub issuer_name: String,
    pub phone_name: String,
    pub protection: Protection,
    /// As of the last sync.
    pub standing: Standing,
    /// How many wrong PINs erase it. `None` with biometrics.
    pub pin_tries_left: Option<u8>,
    /// Whether one of its keys has given [`Error::KeyLost`] since it was last unlocked.
    pub is_key_lost: bool,
}

impl Authenticator {
    /// Touches neither storage nor network.
    pub fn new(config: Config, platform: Platform) -> Self {
        Self {
            config,
            platform,
            opened: Opened::default(),
            key_use: KeyUse::default(),
            protecting_turn: Mutex::default(),
            network_turn: Mutex::default(),
            storage_turn: Mutex::default(),
        }
    }

    /// The credentials on this phone, oldest first.
    pub fn credentials(&self) -> Result<Vec<Credential>, Error> {
        self.with_stored(|stored| {
            if self.carry_offsets(stored) {
                self.save(stored).ok();
            }
            self.sweep(stored);
            Ok(stored.credentials.iter().map(Credential::from).collect())
        })
    }

    /// Runs `work` on the stored value, with no other call between its load and its saves.
    pub(crate) fn with_stored<T>(
        &self,
        work: impl FnOnce(&mut Stored) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let _turn = take_turn(&self.storage_turn);
        work(&mut Stored::load(&*self.platform.storage)?)
    }

    /// Takes a reboot or a setting of the clock into the offsets, and says whether any changed.
    pub(crate) fn carry_offsets(&self, stored: &mut Stored) -> bool {
        let (now, mut has_changed) = (self.platform.clock.now(), false);
        for record in stored.credentials.iter_mut().filter(|it| it.offset.is_outdated(&now)) {
            record.offset = record.offset.carried_to(now.clone());
            has_changed = true;
        }
        has_changed
    }

    pub(crate) fn record(&self, id: CredentialId) -> Result<Record, Error> {
        self.with_stored(|stored| stored.record(id).cloned())
    }

    pub(crate) fn save(&self, stored: &Stored) -> Result<(), Error> {
        self.opened.follow(&stored.credentials);
        stored.save(&*self.platform.storage)
    }
}

/// No lock guards data that a panic could leave half changed, so a poisoned one is as good as any.
pub(crate) fn take_turn<T>(turn: &Mutex<T>) -> MutexGuard<'_, T> {
    turn.lock().unwrap_or_else(PoisonError::into_inner)
}

impl From<&Record> for Credential {
    fn from(record: &Record) -> Self {
        Self {
            id: record.id,
            issuer: record.issuer.clone(),
            issuer_name: record.issuer_name.clone(),
            phone_name: record.phone_name.clone(),
            protection: record.vault.protection(),
            standing: record.standing,
            pin_tries_left: match record.vault.guard {
                Guard::Pin { tries, .. } => Some(MAX_PIN_TRIES.saturating_sub(tries)),
                Guard::Biometrics => None,
            },
            is_key_lost: record.is_key_lost,
        }
    }
}
