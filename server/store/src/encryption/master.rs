//! The master key: in a file, in the environment, or on a PKCS#11 token.

use std::path::{Path, PathBuf};

use cardpass_protocol::secret::{Cipher, Secret};
use cardpass_system::digest::sha256;
use cardpass_system::files;
use zeroize::Zeroizing;

use super::error::VaultError;
use super::{labels, pkcs11};
use crate::error::InternalError;
use crate::settings::KeySettings;

const MAX_FILE: u64 = 1024;
const VARIABLE: &str = "CARDPASS_MASTER_KEY";

/// The key that wraps the data keys.
pub struct MasterKey(Location);

enum Location {
    InMemory(Secret),
    OnToken(pkcs11::Key),
}

/// The file in the setting `master_key_file`, and those that a rotation puts beside it.
pub struct KeyFiles(PathBuf);

impl MasterKey {
    /// A new random key.
    pub fn generate() -> Self {
        Self(Location::InMemory(Secret::draw()))
    }

    /// A new key on the token that the settings name. The key never leaves the token.
    pub fn generate_on_token(settings: &KeySettings) -> Result<Self, VaultError> {
        pkcs11::Key::generate(settings).map(Location::OnToken).map(Self)
    }

    /// Reads a key's file.
    pub fn read(path: &Path) -> Result<Self, VaultError> {
        let text = Zeroizing::new(files::read_text(path, MAX_FILE)?);
        Self::parse(&text).ok_or_else(|| VaultError::Malformed(path.display().to_string()))
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut key = Zeroizing::new([0; 32]);
        hex::decode_to_slice(text.trim(), &mut *key).ok()?;
        Some(Self(Location::InMemory(Secret::new(*key))))
    }

    /// The key in the environment or in the file, unless the settings name a token.
    pub fn given(settings: &KeySettings) -> Result<Option<Self>, VaultError> {
        match KeyFiles::of(settings) {
            Some(files) => Self::read(&files.0).map(Some),
            None if settings.pkcs11_module.is_some() => Ok(None),
            None => Self::parse(settings.master_key.expose())
                .map(Some)
                .ok_or_else(|| VaultError::Malformed(VARIABLE.into())),
        }
    }

    /// The key with this name.
    pub(super) fn find(
        settings: &KeySettings,
        name: &str,
        others: &[PathBuf],
    ) -> Result<Self, VaultError> {
        let wrong = |found| VaultError::WrongKey { wanted: name.to_owned(), found };
        if Self::is_on_token(name) {
            return match settings.pkcs11_module {
                Some(_) => pkcs11::Key::find(settings, name).map(Location::OnToken).map(Self),
                None => Err(wrong("that is on a token, and pkcs11_module is not set".into())),
            };
        }
        let mut keys = others.iter().map(|path| Self::read(path)).collect::<Result<Vec<_>, _>>()?;
        let files = KeyFiles::of(settings);
        // An interrupted rotation may have left the key in the file for the next key.
        if let Some(files) = &files
            && let Ok(next) = Self::read(&files.next())
        {
            keys.push(next);
        }
        if let Some(key) = keys.into_iter().find(|key| key.name() == name) {
            return Ok(key);
        }
        let place = files.map_or(VARIABLE.into(), |files| files.0.display().to_string());
        let given = Self::given(settings).map_err(|error| match error {
            VaultError::Unreadable(error) => VaultError::Missing { wanted: name.to_owned(), error },
            other => other,
        });
        match given? {
            Some(key) if key.name() == name => Ok(key),
            Some(key) => Err(wrong(format!("{place} holds the key {}", key.name()))),
            None => Err(wrong(
                "the settings name a token; move to it with `cardpass key rotate --old-key FILE`"
                    .into(),
            )),
        }
    }

    /// What the database, backups and messages call it. That tells nothing of the key.
    pub fn name(&self) -> String {
        match &self.0 {
            Location::InMemory(secret) => {
                let named = Zeroizing::new([labels::MASTER_KEY_NAME, secret.expose()].concat());
                hex::encode(&sha256(&named)[..8])
            }
            Location::OnToken(key) => key.label.clone(),
        }
    }

    /// Whether this is the name of a key on a token.
    pub fn is_on_token(name: &str) -> bool {
        name.starts_with(pkcs11::LABEL_PREFIX)
    }

    /// The content of its file, unless it is on a token.
    pub fn to_text(&self) -> Option<Zeroizing<String>> {
        match &self.0 {
            Location::InMemory(secret) => Some(Zeroizing::new(hex::encode(secret.expose()) + "\n")),
            Location::OnToken(_) => None,
        }
    }

    pub(super) fn wrap(&self, key: &Secret, context: &[u8]) -> Result<Vec<u8>, VaultError> {
        match &self.0 {
            Location::InMemory(secret) => Ok(Cipher::new(secret).seal(key.expose(), context)),
            Location::OnToken(master) => master.seal(key.expose(), context),
        }
    }

    pub(super) fn unwrap(&self, wrapped: &[u8], context: &[u8]) -> Result<Secret, VaultError> {
        let plain = match &self.0 {
            Location::InMemory(secret) => Cipher::new(secret).open(wrapped, context),
            Location::OnToken(master) => Some(master.open(wrapped, context)?),
        };
        let secret = plain.and_then(|bytes| Secret::from_slice(&bytes));
        Ok(secret.ok_or(InternalError::Damaged("data key"))?)
    }
}

impl KeyFiles {
    /// `None` if the master key is in the environment or on a token.
    pub fn of(settings: &KeySettings) -> Option<Self> {
        let is_file = settings.pkcs11_module.is_none() && settings.master_key.expose().is_empty();
        is_file.then(|| Self(settings.dir.join(&settings.master_key_file)))
    }

    /// The key's own file.
    pub fn present(&self) -> &Path {
        &self.0
    }

    /// Where a new key waits until the database is under it.
    pub fn next(&self) -> PathBuf {
        files::beside(&self.0, ".next")
    }

    /// Where a replaced key is left.
    pub fn old(&self, name: &str) -> PathBuf {
        files::beside(&self.0, &format!(".old-{name}"))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn only_64_digits_are_a_key(digits in "[0-9a-fA-F]{60,68}", space in "[ \r\n]{0,3}") {
            let text = MasterKey::parse(&format!("{space}{digits}{space}")).and_then(|key| key.to_text());
            let wanted = (digits.len() == 64).then(|| digits.to_lowercase() + "\n");
            prop_assert_eq!(text.map(|text| text.to_string()), wanted);
        }
    }
}
