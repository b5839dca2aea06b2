//! Why a restore fails.

use std::path::PathBuf;

use cardpass_domain::OpenError;
use cardpass_domain::audit::Flaw;
use cardpass_domain::config::SettingsError;
use cardpass_store::encryption::{MasterKey, VaultError};
use cardpass_store::{InternalError, StoreError};
use cardpass_system::files::FileError;

/// Why nothing was restored.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum RestoreError {
    #[error(
        "nothing was restored: phones that were deleted, parties that were disabled and rights \
         that were removed after the backup would come back. Give a later audit export with \
         --audit FILE, or choose --lock-down or --accept-revival"
    )]
    Undecided,
    #[error("the backup is from PostgreSQL, but the setting database names SQLite")]
    OtherEngine,
    #[error(
        "the database still holds an installation, which was left as it is. Export its log with \
         `cardpass audit export`, make an empty database, and name that in the setting database"
    )]
    Occupied,
    #[error(
        "the backup is under the master key {0}, so it is from before a rotation or from another \
         installation; name that key's file with --old-key"
    )]
    OtherKey(String),
    #[error("{}: {flaw}", path.display())]
    Unsound { path: PathBuf, flaw: Flaw },
    #[error("{} does not continue the backup's log from its event {event}", path.display())]
    NotLater { path: PathBuf, event: i64 },
    #[error(transparent)]
    Open(OpenError),
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl From<OpenError> for RestoreError {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Store(StoreError::Occupied) => Self::Occupied,
            OpenError::Vault(VaultError::WrongKey { wanted, .. })
                if !MasterKey::is_on_token(&wanted) =>
            {
                Self::OtherKey(wanted)
            }
            other => Self::Open(other),
        }
    }
}

impl From<StoreError> for RestoreError {
    fn from(error: StoreError) -> Self {
        OpenError::from(error).into()
    }
}

impl From<VaultError> for RestoreError {
    fn from(error: VaultError) -> Self {
        OpenError::from(error).into()
    }
}
