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
pub struct MasterKey(Held);

enum Held {
    Here(Secret),
    OnToken(pkcs11::Key),
}

/// The file in the setting `master_key_file`, and those that a rotation puts beside it.
pub struct KeyFiles(PathBuf);

impl MasterKey {
    /// A new random key.
    pub fn generate() -> Self {
        Self(Held::Here(Secret::draw()))
    }

    /// A new key on the token that the settings name. It never leaves that.
    pub fn generate_on_token(settings: &KeySettings) -> Result<Self, VaultError> {
        pkcs11::Key::generate(settings).map(Held::OnToken).map(Self)
    }

    /// Reads a key's file.
    pub fn read(path: &Path) -> Result<Self, VaultError> {
        let text = Zeroizing::new(files::read_text(path, MAX_FILE)?);
        Self::parse(&text).ok_or_else(|| VaultError::Malformed(path.display().to_string()))
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut key = Zeroizing::new([0; 32]);
        hex::decode_to_slice(text.trim(), &mut *key).ok()?;
        Some(Self(Held::Here(Secret::new(*key))))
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
                Some(_) => pkcs11::Key::find(settings, name).map(Held::OnToken).map(Self),
                None => Err(wrong("that is on a token, and pkcs11_module is not set".into())),
            };
        }
        let mut keys = others.iter().map(|it| Self::read(it)).collect::<Result<Vec<_>, _>>()?;
        let files = KeyFiles::of(settings);
        // A rotation that was cut off may have left the key under this name.
        keys.extend(files.iter().filter_map(|it| Self::read(&it.next()).ok()));
        if let Some(key) = keys.into_iter().find(|it| it.name() == name) {
            return Ok(key);
        }
        let place = files.map_or(VARIABLE.into(), |it| it.0.display().to_string());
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
            Held::Here(secret) => {
                let named = Zeroizing::new([labels::MASTER_KEY_NAME, secret.expose()].concat());
                hex::encode(&sha256(&named)[..8])
            }
            Held::OnToken(key) => key.label.clone(),
        }
    }

    /// Whether this is the name of a key on a token.
    pub fn is_on_token(name: &str) -> bool {
        name.starts_with(pkcs11::LABEL_PREFIX)
    }

    /// The content of its file, unless it is on a token.
    pub fn to_text(&self) -> Option<Zeroizing<String>> {
        match &self.0 {
            Held::Here(secret) => Some(Zeroizing::new(hex::encode(secret.expose()) + "\n")),
            Held::OnToken(_) => None,
        }
    }

    pub(super) fn wrap(&self, key: &Secret, context: &[u8]) -> Result<Vec<u8>, VaultError> {
        match &self.0 {
            Held::Here(secret) => Ok(Cipher::new(secret).seal(key.expose(), context)),
            Held::OnToken(master) => master.seal(key.expose(), context),
        }
    }

    pub(super) fn unwrap(&self, wrapped: &[u8], context: &[u8]) -> Result<Secret, VaultError> {
        let plain = match &self.0 {
            Held::Here(secret) => Cipher::new(secret).open(wrapped, context),
            Held::OnToken(master) => Some(master.open(wrapped, context)?),
        };
        Ok(plain
            .and_then(|it| Secret::from_slice(&it))
            .ok_or(InternalError::Damaged("data key"))?)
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
            let text = MasterKey::parse(&format!("{space}{digits}{space}")).and_then(|it| it.to_text());
            let wanted = (digits.len() == 64).then(|| digits.to_lowercase() + "\n");
            prop_assert_eq!(text.map(|it| it.to_string()), wanted);
        }
    }
}
