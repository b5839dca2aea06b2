//! Why the keys cannot be used.

use cardpass_system::files::FileError;

use crate::error::InternalError;

/// Why the vault did not open.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum VaultError {
    #[error("the master key cannot be read: {0}")]
    Unreadable(#[from] FileError),
    #[error("the master key cannot be read: {error}; the database is under the key {wanted}")]
    Missing { wanted: String, error: FileError },
    #[error("{0} must hold a master key of 64 hexadecimal digits")]
    Malformed(String),
    #[error("the master key is wrong: the database is under the key {wanted}, but {found}")]
    WrongKey { wanted: String, found: String },
    #[error("the PKCS#11 token cannot be used: {0}")]
    Token(String),
    #[error(transparent)]
    Internal(#[from] InternalError),
}
