//! Why settings are refused.

use std::path::PathBuf;

use cardpass_store::settings::InvalidSetting;
use cardpass_system::files::FileError;

use super::names::{self, FILE_NAME};

/// Why the settings were refused.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum SettingsError {
    #[error("{} holds no installation; run `cardpass init` first, or check --data", .0.display())]
    NotInitialised(PathBuf),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{FILE_NAME}, line {line}: {cause}")]
    Syntax { line: usize, cause: String },
    #[error("{FILE_NAME}: there is no setting named {0:?}{hint}", hint = names::hint(.0))]
    Unknown(String),
    #[error("the environment has {0}, which is no setting; did you mean {1}?")]
    Mistyped(String, String),
    #[error("a setting cannot be used: {0}")]
    Malformed(String),
    #[error(transparent)]
    Invalid(#[from] InvalidSetting),
}
