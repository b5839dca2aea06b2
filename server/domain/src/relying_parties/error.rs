//! Why a relying party was not found or saved.

use cardpass_store::InternalError;

use super::rule_text::{Rule, RuleError};

/// Why a party was not found or saved.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum PartyError {
    #[error("{0} cannot be used: {1}")]
    Rule(Rule, RuleError),
    #[error("there is a relying party named {0:?} already")]
    Exists(String),
    #[error("there is no relying party with that name or id")]
    Unknown,
    #[error(transparent)]
    Internal(#[from] InternalError),
}
