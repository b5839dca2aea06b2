//! What came of the last sync, for those who did not watch it.

use cardpass_domain::audit::{Actor, Change, Event, Kind};
use cardpass_domain::{AppState, Connection};
use cardpass_store::{Result, named, sql};
use cardpass_system::clock::Time;

use super::SyncError;
use crate::provisioning::run::{Report, Stop};

named! {
    /// Why a sync failed.
    pub enum Failure {
        Settings = "settings",
        Directory = "directory",
        Entries = "entries",
        TooManyClosed = "too_many_closed",
        CutOff = "cut_off",
    }
}

/// The last sync that was no dry run.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Outcome {
    pub ended_at: Time,
    pub failure: Option<Failure>,
    pub wrong_entries: u32,
}

/// `None` before the first sync.
pub async fn last(conn: &mut Connection) -> Result<Option<Outcome>> {
    let select = sql("SELECT ended_at, failure, wrong_entries FROM directory_sync
                      WHERE ended_at IS NOT NULL");
    let Some(mut row) = select.one(conn).await? else { return Ok(None) };
    Ok(Some(Outcome { ended_at: row.take()?, failure: row.maybe()?, wrong_entries: row.take()? }))
}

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
        SyncError::Stop(Stop::CutOff { .. } | Stop::Internal(_)) | SyncError::Internal(_) => {
            Failure::CutOff
        }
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
