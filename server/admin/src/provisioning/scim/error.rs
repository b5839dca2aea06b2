//! Why a SCIM request is refused.

use std::fmt::Display;

use cardpass_domain::people::update::UpdateError;
use cardpass_store::InternalError;

/// Why a source's request was refused.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ScimError {
    #[error("{attribute} cannot be used: {cause}")]
    Value { attribute: &'static str, cause: String },
    #[error("{0} would give the user another national id; delete the user, and create another")]
    OtherPerson(&'static str),
    #[error("this source has a user with that {0} already")]
    Exists(&'static str),
    #[error("the person has been deleted, and no source can change that")]
    Deleted,
    #[error(transparent)]
    People(#[from] UpdateError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// Turns a cause into the error that this attribute cannot be used.
pub(super) fn wrong<E: Display>(attribute: &'static str) -> impl Fn(E) -> ScimError {
    move |cause| ScimError::Value { attribute, cause: cause.to_string() }
}
