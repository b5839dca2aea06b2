//! Logging out of the portal.

use cardpass_store::Result;

use super::session::{self, Session};
use crate::audit::{Change, Event, Kind};
use crate::token::Token;

/// Ends a session at its person's request.
pub async fn log_out(change: &mut Change, session: &Session) -> Result<()> {
    change.record(Event::new(Kind::LoggedOut).about(session.person).with("session", session.id));
    session::end(change, session.id).await
}

/// Ends the session of a cookie's token, if it is open.
pub async fn log_out_of(change: &mut Change, token: &Token) -> Result<()> {
    match session::find(change, token).await? {
        Some(session) => log_out(change, &session).await,
        None => Ok(()),
    }
}
