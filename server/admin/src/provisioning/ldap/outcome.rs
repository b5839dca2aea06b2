//! What came of the last sync, for those who did not watch it.

use cardpass_domain::audit::{Actor, Change, Event, Kind};
use cardpass_domain::{AppState, Connection};
use cardpass_store::{Result, named, sql};
use cardpass_system::clock::Time;

use super::error::SyncError;
use crate::provisioning::run::{Report, Stop};

named! {
    /// Why a sync failed.
    pub enum Failure {
        /// A setting cannot be used.
        Settings = "settings",
        /// The directory could not be read whole.
        Directory = "directory",
        /// Wrong entries stopped it.
        Entries = "entries",
        /// It would have closed too many people.
        TooManyClosed = "too_many_closed",
        /// It failed while it was storing.
        CutOff = "cut_off",
    }
}

/// The last sync that was no dry run.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    /// When it ended.
    pub ended_at: Time,
    /// Why it failed, if it did.
    pub failure: Option<Failure>,
    /// How many entries it left out as wrong.
    pub wrong_entries: u32,
}

/// The outcome of the last sync, or `None` before the first.
pub async fn last(conn: &mut Connection) -> Result<Option<Outcome>> {
    let select = sql("SELECT ended_at, failure, wrong_entries FROM directory_sync
                      WHERE ended_at IS NOT NULL");
    let Some(row) = select.one(conn).await? else { return Ok(None) };
    Ok(Some(Outcome {
        ended_at: row.get("ended_at")?,
        failure: row.optional("failure")?,
        wrong_entries: row.get("wrong_entries")?,
    }))
}

/// Stores what came of a sync, and records a failure in the audit log.
pub(super) async fn record(
    app: &AppState,
    actor: &Actor,
    result: Result<&Report, &SyncError>,
) -> Result<()> {
    let failure = result.err().map(|error| match error {
        SyncError::Setting { .. } => Failure::Settings,
        SyncError::Directory(_) => Failure::Directory,
        SyncError::Stop(Stop::Problems(_)) => Failure::Entries,
        SyncError::Stop(Stop::TooManyClosed { .. }) => Failure::TooManyClosed,
        SyncError::Stop(Stop::CutOff { .. } | Stop::ChangedMeanwhile | Stop::Internal(_))
        | SyncError::Internal(_) => Failure::CutOff,
    });
    let wrong_entries = result.map_or(0, |report| report.wrong.count as i64);
    let mut change = Change::begin(app, actor.clone()).await?;
    let update = sql("UPDATE directory_sync SET ended_at = $1, failure = $2, wrong_entries = $3");
    update.bind(change.now()).bind(failure).bind(wrong_entries).run(&mut change).await?;
    if let Some(why) = failure {
        change.record(Event::new(Kind::SyncFailed).with("why", why));
    }
    change.commit().await
}
