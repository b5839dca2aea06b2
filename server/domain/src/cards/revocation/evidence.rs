//! Where the card check looks for evidence of revocation.

use std::time::Duration;

use cardpass_pki::revocation::{Basis, Reason, Status, StatusQuery};
use cardpass_store::Result;
use cardpass_system::clock::Time;

use super::files::Files;
use super::{answers, lists, named};
use crate::state::{AppState, Connection};

/// Where the check looks.
pub enum Evidence<'a> {
    /// Only at the store, so it can be used within a transaction.
    Stored(&'a mut Connection),
    /// At the store, after asking the issuer where that is needed.
    Fetched(&'a AppState, Asking),
    Files(&'a Files),
    LeftAside,
}

/// When a responder is asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Asking {
    /// Unless it has just answered.
    Login,
    /// Unless a fresh list speaks for the certificate.
    Review,
}

impl Evidence<'_> {
    pub async fn status(&mut self, question: &StatusQuery<'_>, now: Time) -> Result<Status> {
        match self {
            Self::Stored(conn) => stored(conn, question, now, answers::KEPT_FOR_A_CHANGE).await,
            Self::Fetched(app, asking) => fetched(app, question, now, *asking).await,
            Self::Files(files) => Ok(files.status(question, now)),
            Self::LeftAside => Ok(Status { revocation: None, basis: Basis::Other }),
        }
    }
}

async fn stored(
    conn: &mut Connection,
    question: &StatusQuery<'_>,
    now: Time,
    kept: Duration,
) -> Result<Status> {
    let lists = lists::words(conn, question, now).await?;
    Ok(question.weigh(&lists, answers::find(conn, question, now, kept).await?))
}

async fn fetched(
    app: &AppState,
    question: &StatusQuery<'_>,
    now: Time,
    asking: Asking,
) -> Result<Status> {
    let conn = &mut app.read();
    let known = stored(conn, question, now, answers::REUSED).await?;
    let has_ended = known.revocation.is_some_and(|it| it.reason != Reason::Hold);
    if !question.may_fetch || (has_ended && asking == Asking::Login) {
        return Ok(known);
    }
    let must_ask = match asking {
        Asking::Login => {
            let answer = answers::find(conn, question, now, answers::REUSED).await?;
            answer.is_none_or(|answer| answer.basis == Basis::Nothing)
        }
        Asking::Review => known.basis != Basis::List,
    };
    let is_answered = must_ask && answers::ask(app, question).await?;
    named::learn(app, question, !is_answered && known.basis == Basis::Nothing).await?;
    stored(conn, question, now, answers::REUSED).await
}

/// Removes replaced lists and old answers.
pub async fn tidy(app: &AppState) -> Result<()> {
    lists::purge_discarded(app).await?;
    answers::purge_old(app).await
}
