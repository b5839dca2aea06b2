//! Why an entry was not applied.

use cardpass_pki::NationalId;
use cardpass_store::InternalError;

use crate::people::check_digit::WrongNumber;
use crate::people::unit::UnitError;

/// Why an entry was not applied.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum UpdateError {
    #[error("{0} is in the register already")]
    Exists(NationalId),
    #[error("{0} belongs to a unit outside this one")]
    Elsewhere(NationalId),
    #[error("{0} is no valid number: {1}")]
    Number(NationalId, WrongNumber),
    #[error("{0} is yourself, or staff of a higher unit")]
    Spared(NationalId),
    #[error("a person needs a given name, a family name or both")]
    Nameless,
    #[error("a new person needs both columns; for somebody with only one name, leave a cell blank")]
    PartialName,
    #[error("{0:?} already names another person, as their user name or their number")]
    Clash(String),
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error("the person's unit is that of their primary affiliation, so change that")]
    Affiliated,
    #[error("the person has no such affiliation")]
    NoSuchAffiliation,
    #[error("a person has at most 100 affiliations")]
    TooManyAffiliations,
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl UpdateError {
    /// Converts the error of an entry that changes nothing which could be refused.
    pub fn into_internal(self) -> InternalError {
        match self {
            Self::Internal(error) => error,
            _ => InternalError::Damaged("entry in the register"),
        }
    }
}
