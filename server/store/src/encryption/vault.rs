//! Encryption, keyed hashes and signatures with the data keys.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use aws_lc_rs::hmac;
use aws_lc_rs::signature::{Ed25519KeyPair, KeyPair};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_protocol::secret::{Cipher, Secret};
use cardpass_system::digest::Digest;
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use super::data_keys::{self, DataKey, Purpose, Stage};
use super::error::VaultError;
use super::labels::{ColumnLabel, HashLabel};
use super::master::MasterKey;
use crate::error::{InternalError, Result};
use crate::executor::Executor;
use crate::settings::KeySettings;

/// Encrypts what is stored, makes keyed hashes, and signs the audit log.
pub struct Vault {
    sealing: RwLock<Sealing>,
    tagging: hmac::Key,
    signing: Ed25519KeyPair,
}

/// The keys that encrypt. An encrypted value begins with the last byte of its key's version.
struct Sealing {
    /// From version 1 on.
    ciphers: Vec<Cipher>,
    /// The version of the key that encrypts new values.
    in_use: usize,
    /// The database has a key that was not handed over.
    is_behind: bool,
}

/// Where a sealed value belongs. It opens nowhere else, so rows cannot be swapped.
#[derive(Debug, Clone, Copy)]
pub struct AssociatedData {
    /// What the value is.
    pub label: ColumnLabel,
    /// The id of its row.
    pub row: i64,
    /// The id of the person whom it is about.
    pub person: i64,
}

impl Vault {
    /// Makes the data keys of a new database.
    pub async fn create(store: &mut Executor, master: &MasterKey) -> Result<Self, VaultError> {
        let generate = |&purpose| DataKey::generate(purpose, 1, Stage::Settled);
        let keys: Vec<_> = Purpose::ALL.iter().map(generate).collect();
        data_keys::save(store, &keys, master).await?;
        Ok(Self::of(&keys)?)
    }

    /// Unwraps the data keys. Their master key is where the settings say, or in one of `others`.
    pub async fn open(
        store: &mut Executor,
        settings: &KeySettings,
        others: &[PathBuf],
    ) -> Result<(Self, MasterKey), VaultError> {
        let mut open = async || {
            let master = MasterKey::find(settings, &data_keys::master(store).await?, others)?;
            Ok((Self::of(&data_keys::load(store, &master).await?)?, master))
        };
        match open().await {
            // The key may have been rotated between reading the database and reading the file.
            Err(VaultError::WrongKey { .. }) => open().await,
            outcome => outcome,
        }
    }

    pub(super) fn of(keys: &[DataKey]) -> Result<Self> {
        const DAMAGED: InternalError = InternalError::Damaged("set of data keys");
        let all = |purpose| keys.iter().filter(move |key| key.purpose == purpose);
        let only = |purpose| -> Result<&Secret> { Ok(&all(purpose).next().ok_or(DAMAGED)?.secret) };
        let in_use = all(Purpose::Sealing).rfind(|key| key.stage != Stage::Announced);
        let sealing = Sealing {
            ciphers: all(Purpose::Sealing).map(|key| Cipher::new(&key.secret)).collect(),
            in_use: in_use.ok_or(DAMAGED)?.version as usize,
            is_behind: false,
        };
        let has_gap = all(Purpose::Sealing).zip(1..).any(|(key, version)| key.version != version);
        if has_gap {
            return Err(DAMAGED);
        }
        Ok(Self {
            sealing: RwLock::new(sealing),
            tagging: hmac::Key::new(hmac::HMAC_SHA256, only(Purpose::Tagging)?.expose()),
            signing: Ed25519KeyPair::from_seed_unchecked(only(Purpose::Signing)?.expose())
                .map_err(|_| InternalError::Damaged("signing key"))?,
        })
    }

    /// Loads the keys that a rotation has handed over. This does not need the new master key.
    pub async fn follow(&self, store: &mut Executor) -> Result<()> {
        let in_use = self.sealing().in_use;
        for newer in data_keys::newer_than(store, in_use as u32).await? {
            let mut sealing = self.sealing.write().unwrap_or_else(PoisonError::into_inner);
            if newer.version as usize > sealing.ciphers.len() {
                let Some(secret) = sealing.ciphers.last().and_then(|last| newer.open(last)) else {
                    sealing.is_behind = true;
                    return Err(InternalError::NewerKey);
                };
                sealing.ciphers.push(Cipher::new(&secret));
            }
            if newer.stage != Stage::Announced {
                sealing.in_use = sealing.in_use.max(newer.version as usize);
            }
        }
        Ok(())
    }

    /// Whether this process has missed a rotation, and must be started again.
    pub fn is_behind(&self) -> bool {
        self.sealing().is_behind
    }

    fn sealing(&self) -> RwLockReadGuard<'_, Sealing> {
        self.sealing.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Encrypts a value, so that it decrypts only with the same associated data.
    pub fn seal(&self, associated: AssociatedData, plain: &[u8]) -> Vec<u8> {
        let Sealing { ciphers, in_use, .. } = &*self.sealing();
        [&[*in_use as u8][..], &ciphers[in_use - 1].seal(plain, &associated.bytes())].concat()
    }

    /// Decrypts a value that was sealed for `associated`.
    pub fn unseal(&self, associated: AssociatedData, sealed: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        let Sealing { ciphers, is_behind, .. } = &*self.sealing();
        let (&lead, sealed) =
            sealed.split_first().ok_or(InternalError::Damaged(associated.label.as_str()))?;
        let mut named = ciphers.iter().enumerate().rev().filter(|(at, _)| (at + 1) as u8 == lead);
        match named.find_map(|(_, cipher)| cipher.open(sealed, &associated.bytes())) {
            Some(plain) => Ok(plain),
            None if *is_behind || lead == (ciphers.len() + 1) as u8 => Err(InternalError::NewerKey),
            None => Err(InternalError::Damaged(associated.label.as_str())),
        }
    }

    /// Whether a value is under the key that seals now.
    pub fn is_current(&self, sealed: &[u8]) -> bool {
        sealed.first() == Some(&(self.sealing().in_use as u8))
    }

    /// [`Vault::seal`] for a structure.
    pub fn seal_json(&self, associated: AssociatedData, value: &impl serde::Serialize) -> Vec<u8> {
        self.seal(associated, &Zeroizing::new(serde_json::to_vec(value).expect("it is plain data")))
    }

    /// Undoes [`Vault::seal_json`].
    pub fn unseal_json<T>(&self, associated: AssociatedData, sealed: &[u8]) -> Result<T>
    where
        T: serde::de::DeserializeOwned,
    {
        serde_json::from_slice(&self.unseal(associated, sealed)?)
            .map_err(|_| InternalError::Damaged(associated.label.as_str()))
    }

    /// A keyed hash, for values too short to hide behind a plain one.
    pub fn keyed_hash(&self, label: HashLabel, parts: &[&[u8]]) -> Digest {
        let mut context = hmac::Context::with_key(&self.tagging);
        for part in std::iter::once(&label.as_str().as_bytes()).chain(parts) {
            context.update(&(part.len() as u64).to_be_bytes());
            context.update(part);
        }
        context.sign().as_ref().try_into().expect("HMAC-SHA-256 has 32 bytes")
    }

    /// A value as text for a browser to carry. The browser can read it, but not change it.
    pub fn authenticate(&self, label: HashLabel, value: &impl serde::Serialize) -> String {
        let json = serde_json::to_vec(value).expect("it is plain data");
        URL_SAFE_NO_PAD.encode([&self.keyed_hash(label, &[&json])[..], &json].concat())
    }

    /// Undoes [`Vault::authenticate`].
    pub fn read_authenticated<T: serde::de::DeserializeOwned>(
        &self,
        label: HashLabel,
        text: &str,
    ) -> Option<T> {
        let bytes = URL_SAFE_NO_PAD.decode(text).ok()?;
        let (tag, json) = bytes.split_at_checked(size_of::<Digest>())?;
        let is_authentic: bool = self.keyed_hash(label, &[json]).ct_eq(tag).into();
        if !is_authentic {
            return None;
        }
        serde_json::from_slice(json).ok()
    }

    /// An Ed25519 signature. The statement's first line must say what kind it is.
    pub fn sign(&self, statement: &str) -> [u8; 64] {
        self.signing.sign(statement.as_bytes()).as_ref().try_into().expect("it has 64 bytes")
    }

    /// The key that checks those signatures.
    pub fn public_key(&self) -> [u8; 32] {
        self.signing.public_key().as_ref().try_into().expect("it has 32 bytes")
    }
}

impl AssociatedData {
    fn bytes(self) -> Vec<u8> {
        [&self.row.to_be_bytes()[..], &self.person.to_be_bytes(), self.label.as_str().as_bytes()]
            .concat()
    }
}
