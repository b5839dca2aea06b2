//! Why a page handler gives up.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use cardpass_store::InternalError;

/// Why a request got no page of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    /// Nothing is there, or it is somebody else's. The two look alike, so that nobody learns what
    /// exists.
    NotFound,
    /// The request is malformed, too long or too slow, and gets this status.
    Unreadable(StatusCode),
    /// The page needs a session on the portal.
    NotLoggedIn,
    /// The address names a party's request that has run out.
    LoginRanOut,
    /// The action needs a fresh login, and perhaps one by card.
    LogInAgain {
        /// Whether only a login by card will do.
        by_card: bool,
    },
    /// The person must accept the terms first.
    TermsNotAccepted,
    /// The person must choose a new password first.
    PasswordExpired,
    /// The form came from another site or from an earlier session.
    ForeignForm,
    /// The office needs a session of its own.
    NotInOffice,
    /// No role of the staff account has the permission.
    NoPermission,
    /// Staff do not act on their own record.
    OwnRecord,
    /// Staff do not act on the record of staff whose roles reach beyond their own units.
    HigherStaff,
    /// The office needs a cipher of 256 bits.
    WeakCipher,
    /// The form has been sent before, and that is still at work.
    StillRunning,
    /// A form is repeated after the session that saw its answer has ended.
    SentInEarlierLogin,
    /// The session or the address is over its rate.
    TooFast,
    /// The server failed, as when the database is down.
    Unavailable,
}

impl From<InternalError> for Problem {
    fn from(error: InternalError) -> Self {
        tracing::error!("a page failed: {error}");
        Self::Unavailable
    }
}

/// The middleware in `guard` turns this into a page, since it has the page's language and frame.
impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (StatusCode::INTERNAL_SERVER_ERROR, axum::Extension(self)).into_response()
    }
}
