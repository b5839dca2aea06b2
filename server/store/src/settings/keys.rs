//! Where the master key is.

use std::path::PathBuf;

use serde::Deserialize;

use super::check::{InvalidSetting, require};
use super::values::{Password, optional};

/// Where the master key is.
#[derive(Debug, Clone, Deserialize)]
pub struct KeySettings {
    /// The data folder, from which relative paths start.
    #[serde(skip)]
    pub dir: PathBuf,
    /// The file that holds the master key.
    pub master_key_file: PathBuf,
    /// The master key itself, in place of the file.
    pub master_key: Password,
    /// The PKCS#11 library, if the master key is on a token.
    #[serde(deserialize_with = "optional")]
    pub pkcs11_module: Option<PathBuf>,
    /// The token's label.
    pub pkcs11_token: String,
    /// The token's PIN.
    pub pkcs11_pin: Password,
}

impl KeySettings {
    /// Refuses values that are out of range or do not go together.
    pub fn check(&self) -> Result<(), InvalidSetting> {
        let has_token = self.pkcs11_module.is_some();
        let is_whole = has_token != self.pkcs11_token.is_empty();
        require("pkcs11_module", is_whole, "it and pkcs11_token need each other")?;
        let has_pin = !self.pkcs11_pin.expose().is_empty();
        require("pkcs11_pin", has_pin == has_token, "it and pkcs11_module need each other")?;
        let has_one_key = !has_token || self.master_key.expose().is_empty();
        require("master_key", has_one_key, "pkcs11_module names another place for the key")
    }
}
