//! Where the card check looks for evidence of revocation.

use std::time::Duration;

use cardpass_pki::revocation::{Basis, Revocation, Status, StatusQuery};
use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::files::Files;
use super::{answers, learn, lists};
use crate::state::{AppState, Connection};

/// Where the check looks.
pub enum Evidence<'a> {
    /// Only at the store, so it can be used within a transaction.
    Stored(&'a mut Connection),
    /// At the store, after asking the issuer where that is needed.
    Fetched(&'a AppState, Asking),
    /// Only at the files that an operator gave.
    Files(&'a Files),
    /// Nowhere: every certificate counts as not revoked.
    Unchecked,
}

/// When a responder is asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Asking {
    /// For a login: always, unless it has just answered.
    Login,
    /// For a review: only if no fresh list covers the certificate.
    Review,
}

impl Evidence<'_> {
    /// The status of one certificate of a path.
    pub async fn status(&mut self, query: &StatusQuery<'_>, now: Time) -> Result<Status> {
        match self {
            Self::Stored(conn) => stored(conn, query, now, answers::KEPT_FOR_A_CHANGE).await,
            Self::Fetched(app, asking) => fetched(app, query, now, *asking).await,
            Self::Files(files) => Ok(files.status(query, now)),
            Self::Unchecked => Ok(Status { revocation: None, basis: Basis::Other }),
        }
    }
}

async fn stored(
    conn: &mut Connection,
    query: &StatusQuery<'_>,
    now: Time,
    kept: Duration,
) -> Result<Status> {
    let lists = lists::statements(conn, query, now).await?;
    Ok(query.weigh(&lists, answers::find(conn, query, now, kept).await?))
}

async fn fetched(
    app: &AppState,
    query: &StatusQuery<'_>,
    now: Time,
    asking: Asking,
) -> Result<Status> {
    let conn = &mut app.read();
    let known = stored(conn, query, now, answers::REUSED).await?;
    let has_ended = known.revocation.is_some_and(Revocation::is_final);
    if !query.may_fetch || (has_ended && asking == Asking::Login) {
        return Ok(known);
    }
    let must_ask = match asking {
        Asking::Login => {
            let answer = answers::find(conn, query, now, answers::REUSED).await?;
            answer.is_none_or(|answer| answer.basis == Basis::Nothing)
        }
        Asking::Review => known.basis != Basis::List,
    };
    let is_answered = must_ask && answers::ask(app, query).await?;
    let is_list_needed = !is_answered && known.basis == Basis::Nothing;
    learn::learn(app, query, is_list_needed).await?;
    stored(conn, query, now, answers::REUSED).await
}

/// Removes replaced lists and old answers.
pub async fn tidy(app: &AppState) -> Result<()> {
    lists::purge_discarded(app).await?;
    answers::purge_old(app).await
}
