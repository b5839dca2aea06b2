//! Why an operation changed nothing.

use cardpass_domain::audit::ExportError;
use cardpass_domain::cards::trust::TrustError;
use cardpass_domain::lifecycle::LifecycleError;
use cardpass_domain::people::unit::UnitError;
use cardpass_domain::people::update::UpdateError;
use cardpass_domain::relying_parties::PartyError;
use cardpass_domain::requests::decision::DecisionError;
use cardpass_domain::staff::GrantError;
use cardpass_domain::staff::api_key::KeyError;
use cardpass_protocol::text::TextError;
use cardpass_store::InternalError;

use crate::provisioning::ldap::SyncError;
use crate::provisioning::run::Stop;
use crate::provisioning::scim::sources::SourceError;

/// The result of an operation.
pub type Result<T, E = AdminError> = std::result::Result<T, E>;

/// Why an operation changed nothing.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum AdminError {
    #[error("none of your roles allows this")]
    Forbidden,
    /// Also for what lies outside the caller's units, so that nobody learns that it exists.
    #[error("there is no such {0}")]
    NotFound(&'static str),
    #[error("nobody acts on their own record or roles")]
    OwnRecord,
    #[error("the person has a staff role beyond your units")]
    HigherRank,
    /// The action does not fit the present state, such as restoring a person who is not deleted.
    #[error("{0}")]
    Conflict(String),
    #[error("it has been changed since it was shown")]
    ChangedMeanwhile,
    #[error("the person has confirmed their e-mail address, so only the help desk replaces it")]
    OwnEmail,
    #[error("the name of the source cannot be used: {0}")]
    SourceName(TextError),
    #[error("no source named {0:?} has listed anybody")]
    UnknownSource(String),
    #[error(transparent)]
    Key(KeyError),
    #[error(transparent)]
    Lifecycle(LifecycleError),
    #[error(transparent)]
    Update(UpdateError),
    #[error(transparent)]
    Decision(DecisionError),
    #[error(transparent)]
    Grant(GrantError),
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error(transparent)]
    Party(PartyError),
    #[error(transparent)]
    Import(Stop),
    #[error(transparent)]
    Sync(SyncError),
    #[error(transparent)]
    ScimSource(#[from] SourceError),
    #[error(transparent)]
    Trust(#[from] TrustError),
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

// The conversions below give each refusal of access one variant, whichever rule raised it.

impl From<LifecycleError> for AdminError {
    fn from(error: LifecycleError) -> Self {
        match error {
            LifecycleError::NotNow(cause) => Self::Conflict(cause.to_owned()),
            LifecycleError::Internal(error) => Self::Internal(error),
            other => Self::Lifecycle(other),
        }
    }
}

impl From<UpdateError> for AdminError {
    fn from(error: UpdateError) -> Self {
        match error {
            UpdateError::Spared(_) => Self::HigherRank,
            UpdateError::Internal(error) => Self::Internal(error),
            other => Self::Update(other),
        }
    }
}

impl From<DecisionError> for AdminError {
    fn from(error: DecisionError) -> Self {
        match error {
            DecisionError::Own => Self::OwnRecord,
            DecisionError::Internal(error) => Self::Internal(error),
            other => Self::Decision(other),
        }
    }
}

impl From<GrantError> for AdminError {
    fn from(error: GrantError) -> Self {
        match error {
            GrantError::OutOfScope => Self::NotFound("role, staff account or unit"),
            GrantError::Own => Self::OwnRecord,
            GrantError::Unit(error) => Self::Unit(error),
            GrantError::Internal(error) => Self::Internal(error),
            other => Self::Grant(other),
        }
    }
}

impl From<KeyError> for AdminError {
    fn from(error: KeyError) -> Self {
        match error {
            KeyError::Internal(error) => Self::Internal(error),
            other => Self::Key(other),
        }
    }
}

impl From<PartyError> for AdminError {
    fn from(error: PartyError) -> Self {
        match error {
            PartyError::Internal(error) => Self::Internal(error),
            other => Self::Party(other),
        }
    }
}

impl From<Stop> for AdminError {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Internal(error) => Self::Internal(error),
            other => Self::Import(other),
        }
    }
}

impl From<SyncError> for AdminError {
    fn from(error: SyncError) -> Self {
        match error {
            SyncError::Stop(stop) => stop.into(),
            other => Self::Sync(other),
        }
    }
}
