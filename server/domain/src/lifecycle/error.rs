//! Why an operation on an identity was refused.

use cardpass_protocol::text::TextError;
use cardpass_store::InternalError;

/// Why an identity was left as it is.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum LifecycleError {
    #[error("the reason cannot be used: {0}")]
    Reason(#[from] TextError),
    #[error("{0}")]
    NotNow(&'static str),
    #[error("the grace period can be extended to a day between today and {0}")]
    Grace(jiff::civil::Date),
    #[error(transparent)]
    Internal(#[from] InternalError),
}
