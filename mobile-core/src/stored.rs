//! The one value that the core keeps in the phone's storage.
//!
//! Every later release must open what this one stores. A change that an older app must not
//! overlook takes a new version, and a sample of it in `tests/released`.

use cardpass_protocol::{
    CredentialId, DeviceKey, Fingerprint, MAX_PIN_TRIES, Origin, PinTag, SeedProtection, Standing,
};
use serde::{Deserialize, Serialize};

use crate::offset::Offset;
use crate::pin::Derivation;
use crate::{Error, Moment, Protection};

/// Version 2 added the token, the unanswered requests and the online PIN. An app that dropped the token would
/// look like a copy of itself.
const VERSION: u64 = 2;
const MAX_BYTES: usize = 1024 * 1024;

#[derive(Serialize, Deserialize)]
pub struct Stored {
    version: u64,
    /// Oldest first.
    pub credentials: Vec<Record>,
    /// A claim whose answer has not been stored.
    pub claiming: Option<Claiming>,
    /// Aliases whose keys, if they exist, belong to nothing and are yet to be destroyed.
    pub loose_keys: Vec<String>,
}

/// A device key.
#[derive(Clone, Serialize, Deserialize)]
pub struct Signer {
    pub alias: String,
    pub public: DeviceKey,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Claiming {
    /// Kept because the portal stops showing the QR code once the claim has arrived.
    pub link: String,
    pub phone_name: String,
    /// The first try.
    pub began: Moment,
    pub signer: Signer,
}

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
    pub offset: Offset,
    /// The counter of the last request sent.
    pub counter: u32,
    /// From the issuer's last answer.
    pub token: Option<String>,
    /// The requests that were sent since, oldest first.
    #[serde(default)]
    pub unanswered: Vec<Fingerprint>,
}

/// A seed at rest.
#[derive(Clone, Serialize, Deserialize)]
pub struct Vault {
    /// Of the wrapping key.
    pub alias: String,
    pub guard: Guard,
    /// The seed under the wrapping key; with a PIN, under the PIN's key first.
    #[serde(with = "hex")]
    pub wrapped_seed: Vec<u8>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Guard {
    Pin {
        derivation: Derivation,
        tries: u8,
    },
    /// The issuer counts the tries, and `tries` is its last word on them.
    OnlinePin {
        derivation: Derivation,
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
        match serde_json::from_slice(bytes).map_err(|_| Error::Damaged)? {
            Versioned { version: 1..=VERSION } => {
                let stored: Self = serde_json::from_slice(bytes).map_err(|_| Error::Damaged)?;
                Ok(Self { version: VERSION, ..stored })
            }
            Versioned { version: 0 } => Err(Error::Damaged),
            Versioned { version } => Err(Error::NewerData(version)),
        }
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let bytes = serde_json::to_vec(self).expect("the stored value is plain data");
        if bytes.len() > MAX_BYTES {
            return Err(Error::Storage("the data would be longer than 1 MiB".into()));
        }
        Ok(bytes)
    }

    /// Takes a reboot or a setting of the clock into the offsets, and says whether any changed.
    pub fn carry_offsets(&mut self, now: &Moment) -> bool {
        let mut has_changed = false;
        for record in self.credentials.iter_mut().filter(|record| record.offset.is_outdated(now)) {
            record.offset = record.offset.carried_to(now.clone());
            has_changed = true;
        }
        has_changed
    }

    pub fn record(&mut self, id: CredentialId) -> Result<&mut Record, Error> {
        self.credentials.iter_mut().find(|record| record.id == id).ok_or(Error::NoSuchCredential)
    }

    pub fn remove(&mut self, id: CredentialId) {
        let removed = self.credentials.extract_if(.., |record| record.id == id);
        self.loose_keys.extend(removed.flat_map(|it| [it.vault.alias, it.signer.alias]));
    }

    pub fn stop_claiming(&mut self) {
        self.loose_keys.extend(self.claiming.take().map(|claiming| claiming.signer.alias));
    }

    /// Says that a new key belongs to something now.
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
