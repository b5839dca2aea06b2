//! Why a sync fails.

use cardpass_store::InternalError;

use crate::provisioning::run::Stop;

/// Why a sync did not go through.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum SyncError {
    #[error("the setting {name} cannot be used: {cause}")]
    Setting { name: &'static str, cause: String },
    #[error("nothing was imported: {0}")]
    Directory(String),
    #[error(transparent)]
    Stop(#[from] Stop),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// Turns a cause into the error that the setting with this name cannot be used.
pub(super) fn bad_setting<E: ToString>(name: &'static str) -> impl Fn(E) -> SyncError {
    move |cause| SyncError::Setting { name, cause: cause.to_string() }
}
