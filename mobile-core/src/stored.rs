//! The one value that the core keeps in the phone's storage.
//!
//! It is stored as JSON, under the names of these fields. Every later release must open what this
//! one stores. A change that an older app must not ignore needs a new version, and a sample of it
//! in `tests/released`.

use cardpass_protocol::{
    CredentialId, DeviceKey, Fingerprint, MAX_PIN_TRIES, Origin, PinTag, SeedProtection, Standing,
};
use serde::{Deserialize, Serialize};

use crate::clock_offset::ClockOffset;
use crate::error::Error;
use crate::pin::KdfParams;
use crate::platform::{Moment, Protection};

/// Version 2 added the token, the unanswered requests and the online PIN. An older app must refuse
/// that data: it would drop the token, and the issuer would then take the phone for a copy.
const VERSION: u64 = 2;
const MAX_BYTES: usize = 1024 * 1024;

/// Everything that the core stores.
#[derive(Serialize, Deserialize)]
pub struct Stored {
    version: u64,
    /// The credentials, oldest first.
    pub credentials: Vec<Record>,
    /// A claim whose answer has not been stored.
    pub claiming: Option<PendingClaim>,
    /// The aliases of keys that belong to nothing and are to be destroyed. Some may not exist.
    pub loose_keys: Vec<String>,
}

/// A device key: its alias in the key store, and its public half.
#[derive(Clone, Serialize, Deserialize)]
pub struct Signer {
    pub alias: String,
    pub public: DeviceKey,
}

/// What the phone needs to repeat a claim.
#[derive(Clone, Serialize, Deserialize)]
pub struct PendingClaim {
    /// Kept because the portal stops showing the QR code once the claim has arrived.
    pub link: String,
    pub phone_name: String,
    /// When the claim was first tried.
    pub began: Moment,
    pub signer: Signer,
}

/// One stored credential.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub id: CredentialId,
    pub issuer: Origin,
    pub issuer_name: String,
    pub phone_name: String,
    pub standing: Standing,
    /// The issuer's clock at the grant.
    pub claimed_ms: i64,
    #[serde(with = "hex")]
    pub ticket_digest: [u8; 32],
    pub signer: Signer,
    pub vault: Vault,
    pub is_key_lost: bool,
    pub offset: ClockOffset,
    /// The counter of the last request sent.
    pub counter: u32,
    /// The token from the issuer's last answer.
    pub token: Option<String>,
    /// The requests that were sent since that answer, oldest first.
    #[serde(default)]
    pub unanswered: Vec<Fingerprint>,
}

/// An encrypted seed, and what is needed to decrypt it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Vault {
    /// The alias of the wrapping key.
    pub alias: String,
    pub guard: Guard,
    /// The seed, encrypted under the PIN's key if there is a PIN, and then under the wrapping key.
    #[serde(with = "hex")]
    pub wrapped_seed: Vec<u8>,
}

/// What protects a seed.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Guard {
    /// A PIN that the phone checks. `tries` counts those since the last right one.
    Pin {
        derivation: KdfParams,
        tries: u8,
    },
    /// A PIN that the issuer checks. `tries` is the count that the issuer reported last.
    OnlinePin {
        derivation: KdfParams,
        tag: PinTag,
        tries: u8,
    },
    Biometrics,
}

impl Stored {
    pub fn empty() -> Self {
        Self { version: VERSION, credentials: Vec::new(), claiming: None, loose_keys: Vec::new() }
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }

        if bytes.len() > MAX_BYTES {
            return Err(Error::Damaged);
        }
        let Versioned { version } = serde_json::from_slice(bytes).map_err(|_| Error::Damaged)?;
        match version {
            1..=VERSION => {
                let stored: Self = serde_json::from_slice(bytes).map_err(|_| Error::Damaged)?;
                Ok(Self { version: VERSION, ..stored })
            }
            0 => Err(Error::Damaged),
            newer => Err(Error::NewerData(newer)),
        }
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let bytes = serde_json::to_vec(self).expect("the stored value is plain data");
        if bytes.len() > MAX_BYTES {
            return Err(Error::Storage("the data would be longer than 1 MiB".into()));
        }
        Ok(bytes)
    }

    /// Updates the clock offsets after a reboot or a change of the clock. Says whether any changed.
    pub fn update_offsets(&mut self, now: &Moment) -> bool {
        let mut has_changed = false;
        for record in &mut self.credentials {
            if record.offset.is_outdated(now) {
                record.offset = record.offset.updated_to(now.clone());
                has_changed = true;
            }
        }
        has_changed
    }

    pub fn record(&mut self, id: CredentialId) -> Result<&mut Record, Error> {
        self.credentials.iter_mut().find(|record| record.id == id).ok_or(Error::NoSuchCredential)
    }

    /// Removes a credential, and lists its keys to be destroyed.
    pub fn remove(&mut self, id: CredentialId) {
        for removed in self.credentials.extract_if(.., |record| record.id == id) {
            self.loose_keys.push(removed.vault.alias);
            self.loose_keys.push(removed.signer.alias);
        }
    }

    /// Removes the pending claim, and lists its key to be destroyed.
    pub fn abandon_claim(&mut self) {
        if let Some(claim) = self.claiming.take() {
            self.loose_keys.push(claim.signer.alias);
        }
    }

    /// Takes a new key off the list of those to be destroyed, since it is now in use.
    pub fn keep_key(&mut self, alias: &str) {
        self.loose_keys.retain(|loose| loose != alias);
    }
}

impl Guard {
    pub fn protection(&self) -> Protection {
        match self {
            Self::Pin { .. } | Self::OnlinePin { .. } => Protection::Pin,
            Self::Biometrics => Protection::Biometrics,
        }
    }

    pub fn seed_protection(&self) -> SeedProtection {
        match self {
            Self::Pin { .. } => SeedProtection::Pin,
            Self::OnlinePin { .. } => SeedProtection::OnlinePin,
            Self::Biometrics => SeedProtection::Biometrics,
        }
    }

    /// How many wrong PINs erase the credential.
    pub fn tries_left(&self) -> Option<u8> {
        match self {
            Self::Pin { tries, .. } | Self::OnlinePin { tries, .. } => {
                Some(MAX_PIN_TRIES.saturating_sub(*tries))
            }
            Self::Biometrics => None,
        }
    }

    pub fn set_tries_left(&mut self, left: u8) {
        if let Self::Pin { tries, .. } | Self::OnlinePin { tries, .. } = self {
            *tries = MAX_PIN_TRIES.saturating_sub(left);
        }
    }
}
