//! The data keys, which a master key kept outside the database wraps.

use std::path::Path;

use aws_lc_rs::hmac;
use aws_lc_rs::signature::{Ed25519KeyPair, KeyPair};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_protocol::secret::{Cipher, Secret};
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use super::files::{self, FileError};
use super::store::{Connection, sql};
use super::token::Digest;
use super::{Fault, Result};

/// Leads every sealed value and names its data key.
const KEY_VERSION: u8 = 1;
const SEALING: &str = "sealing";
const TAGGING: &str = "tagging";
const SIGNING: &str = "signing";

/// Encrypts what is stored, makes keyed hashes, and signs the audit log.
pub struct Vault {
    cipher: Cipher,
    tagging: hmac::Key,
    signing: Ed25519KeyPair,
}

/// Where a sealed value belongs. It opens nowhere else, so rows cannot be swapped.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    /// What the value is.
    pub what: &'static str,
    /// The id of its row.
    pub row: i64,
    /// The id of the person whom it is about.
    pub person: i64,
}

/// The key that wraps the data keys.
pub struct MasterKey(Secret);

/// Why the vault did not open.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum VaultError {
    #[error("the master key cannot be read: {0}")]
    Unreadable(FileError),
    #[error("the master key's file must hold 64 hexadecimal digits")]
    Malformed,
    #[error("the master key is not the one that this database was made with")]
    WrongKey,
    #[error(transparent)]
    Fault(#[from] Fault),
}

impl Vault {
    /// Makes the data keys of a new database.
    pub async fn create(store: &mut Connection, master: &MasterKey) -> Result<()> {
        for purpose in [SEALING, TAGGING, SIGNING] {
            let wrapped = Cipher::new(&master.0).seal(Secret::draw().expose(), purpose.as_bytes());
            let insert =
                sql("INSERT INTO data_key (purpose, version, wrapped) VALUES ($1, $2, $3)");
            insert.bind(purpose).bind(i64::from(KEY_VERSION)).bind(wrapped).run(store).await?;
        }
        Ok(())
    }

    /// Unwraps the data keys.
    pub async fn open(store: &mut Connection, master: &MasterKey) -> Result<Self, VaultError> {
        let sealing = unwrap(store, master, SEALING).await?;
        let tagging = unwrap(store, master, TAGGING).await?;
        let signing = unwrap(store, master, SIGNING).await?;
        Ok(Self {
            cipher: Cipher::new(&sealing),
            tagging: hmac::Key::new(hmac::HMAC_SHA256, tagging.expose()),
            signing: Ed25519KeyPair::from_seed_unchecked(signing.expose())
                .map_err(|_| Fault::Damaged("signing key"))?,
        })
    }

    /// Encrypts a value for its place.
    pub fn seal(&self, place: Place, plain: &[u8]) -> Vec<u8> {
        [&[KEY_VERSION][..], &self.cipher.seal(plain, &place.bytes())].concat()
    }

    /// Decrypts a value that was sealed for `place`.
    pub fn unseal(&self, place: Place, sealed: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        let sealed = sealed.strip_prefix(&[KEY_VERSION]);
        let plain = sealed.and_then(|sealed| self.cipher.open(sealed, &place.bytes()));
        plain.ok_or(Fault::Damaged(place.what))
    }

    /// [`Vault::seal`] for a structure.
    pub fn seal_json(&self, place: Place, value: &impl serde::Serialize) -> Vec<u8> {
        self.seal(place, &Zeroizing::new(serde_json::to_vec(value).expect("it is plain data")))
    }

    /// Undoes [`Vault::seal_json`].
    pub fn unseal_json<T>(&self, place: Place, sealed: &[u8]) -> Result<T>
    where
        T: serde::de::DeserializeOwned,
    {
        serde_json::from_slice(&self.unseal(place, sealed)?).map_err(|_| Fault::Damaged(place.what))
    }

    /// A keyed hash, for values too short to hide behind a plain one.
    pub fn tag(&self, purpose: &str, parts: &[&[u8]]) -> Digest {
        let mut context = hmac::Context::with_key(&self.tagging);
        for part in std::iter::once(&purpose.as_bytes()).chain(parts) {
            context.update(&(part.len() as u64).to_be_bytes());
            context.update(part);
        }
        context.sign().as_ref().try_into().expect("HMAC-SHA-256 has 32 bytes")
    }

    /// A value as text for a browser to carry. The browser can read it, but not change it.
    pub fn vouch(&self, purpose: &str, value: &impl serde::Serialize) -> String {
        let json = serde_json::to_vec(value).expect("it is plain data");
        URL_SAFE_NO_PAD.encode([&self.tag(purpose, &[&json])[..], &json].concat())
    }

    /// Undoes [`Vault::vouch`].
    pub fn vouched<T: serde::de::DeserializeOwned>(&self, purpose: &str, text: &str) -> Option<T> {
        let bytes = URL_SAFE_NO_PAD.decode(text).ok()?;
        let (tag, json) = bytes.split_at_checked(size_of::<Digest>())?;
        bool::from(self.tag(purpose, &[json]).ct_eq(tag))
            .then(|| serde_json::from_slice(json).ok())?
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

async fn unwrap(
    store: &mut Connection,
    master: &MasterKey,
    purpose: &'static str,
) -> Result<Secret, VaultError> {
    let select = sql("SELECT wrapped FROM data_key WHERE purpose = $1 AND version = $2");
    let wrapped = select.bind(purpose).bind(i64::from(KEY_VERSION)).value::<Vec<u8>>(store).await?;
    let wrapped = wrapped.ok_or(Fault::Damaged("set of data keys"))?;
    let plain = Cipher::new(&master.0).open(&wrapped, purpose.as_bytes());
    plain.and_then(|plain| Secret::from_slice(&plain)).ok_or(VaultError::WrongKey)
}

impl Place {
    fn bytes(self) -> Vec<u8> {
        [&self.row.to_be_bytes()[..], &self.person.to_be_bytes(), self.what.as_bytes()].concat()
    }
}

impl MasterKey {
    /// A new random key.
    pub fn draw() -> Self {
        Self(Secret::draw())
    }

    /// Reads the key's file.
    pub fn read(path: &Path) -> Result<Self, VaultError> {
        let file = files::read(path, 1024).map_err(VaultError::Unreadable)?;
        let mut key = Zeroizing::new([0; 32]);
        hex::decode_to_slice(Zeroizing::new(files::text(file)).trim(), &mut *key)
            .map_err(|_| VaultError::Malformed)?;
        Ok(Self(Secret::new(*key)))
    }

    /// The content of the key's file.
    pub fn to_text(&self) -> Zeroizing<String> {
        Zeroizing::new(hex::encode(self.0.expose()) + "\n")
    }
}
