//! Files in the place of a phone's hardware keys.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use cardpass_core::{DeviceKeys, PlatformError, Protection};
use cardpass_protocol::secret::{Cipher, Secret};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};
use p256::elliptic_curve::Generate;
use zeroize::Zeroizing;

use crate::files::{file_error, write_atomically};

/// A key store in which the file `DIR/ALIAS.key` holds the 32 bytes of one key.
pub struct SoftwareKeys {
    dir: PathBuf,
}

impl SoftwareKeys {
    /// Keys in `dir`, which must exist.
    pub fn new(dir: &Path) -> Self {
        Self { dir: dir.to_owned() }
    }

    fn path(&self, alias: &str) -> Result<PathBuf, PlatformError> {
        if !alias.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Err(PlatformError::Failed(format!("{alias:?} is not a key's alias")));
        }
        Ok(self.dir.join(format!("{alias}.key")))
    }

    fn write(&self, alias: &str, key: &[u8]) -> Result<(), PlatformError> {
        let path = self.path(alias)?;
        write_atomically(&path, key).map_err(|error| file_error(&path, error))
    }

    fn read(&self, alias: &str) -> Result<Secret, PlatformError> {
        let path = self.path(alias)?;
        let bytes = match fs::read(&path) {
            Ok(bytes) => Zeroizing::new(bytes),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(PlatformError::KeyLost);
            }
            Err(error) => return Err(file_error(&path, error)),
        };
        Secret::from_slice(&bytes).ok_or_else(|| damaged(alias))
    }
}

fn damaged(alias: &str) -> PlatformError {
    PlatformError::Failed(format!("{alias}.key is damaged"))
}

impl DeviceKeys for SoftwareKeys {
    fn create_signing_key(&self, alias: &str) -> Result<Vec<u8>, PlatformError> {
        let key = SigningKey::generate();
        self.write(alias, &Zeroizing::new(key.to_bytes()))?;
        Ok(key.verifying_key().to_sec1_point(false).as_bytes().to_vec())
    }

    fn sign(&self, alias: &str, message: &[u8]) -> Result<Vec<u8>, PlatformError> {
        let secret = self.read(alias)?;
        let key = SigningKey::from_slice(secret.expose()).map_err(|_| damaged(alias))?;
        let signature: Signature = key.sign(message);
        Ok(signature.to_der().as_bytes().to_vec())
    }

    fn create_wrapping_key(
        &self,
        alias: &str,
        protection: Protection,
    ) -> Result<(), PlatformError> {
        match protection {
            Protection::Pin => self.write(alias, Secret::draw().expose()),
            Protection::Biometrics => Err(PlatformError::BiometricsUnavailable),
        }
    }

    fn wrap(&self, alias: &str, plain: &[u8]) -> Result<Vec<u8>, PlatformError> {
        let cipher = Cipher::new(&self.read(alias)?);
        Ok(cipher.seal(plain, &[]))
    }

    fn unwrap(&self, alias: &str, wrapped: &[u8]) -> Result<Vec<u8>, PlatformError> {
        let cipher = Cipher::new(&self.read(alias)?);
        match cipher.open(wrapped, &[]) {
            Some(plain) => Ok(plain.to_vec()),
            None => Err(PlatformError::Failed("the key does not open the stored seed".into())),
        }
    }

    fn delete(&self, alias: &str) -> Result<(), PlatformError> {
        let path = self.path(alias)?;
        match fs::remove_file(&path) {
            Ok(()) => Ok(()),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            Err(error) => Err(file_error(&path, error)),
        }
    }
}
