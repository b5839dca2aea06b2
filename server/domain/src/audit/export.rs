//! The log as it is handed out: events in order, with their checkpoints, under a seal.

use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;

use super::actor::Actor;
use super::chain;
use super::change::Change;
use super::checkpoint::Checkpoint;
use super::event::{Event, Kind};
use super::line::{Entry, Seal, Signed};
use crate::state::AppState;

const PAGE: u32 = 1000;

/// Which events to export. With neither end, all of them.
#[derive(Debug, Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct Range {
    pub from: Option<End>,
    pub to: Option<End>,
}

/// One end of a range.
#[derive(Debug, Clone, Copy)]
pub enum End {
    /// This event, which belongs to the range.
    Event(i64),
    /// Just before the first event of this time or later, so that adjoining ranges leave no gap.
    Time(Time),
}

/// Why an export stopped.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ExportError {
    #[error("the events up to {0} have been pruned; export from a later one")]
    Pruned(i64),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// An export under way.
pub struct Export {
    app: AppState,
    /// The first event under the coming seal.
    first: i64,
    next: i64,
    last: i64,
    whole: bool,
    with_details: bool,
}

impl Export {
    /// Records the export (R13), and begins it. A range with no end stops at that record.
    pub async fn begin(
        app: &AppState,
        actor: Actor,
        range: Range,
        with_details: bool,
    ) -> Result<Self, ExportError> {
        let mut export = Self::unrecorded(app, range).await?;
        let mut change = Change::begin(app, actor).await?;
        let mut event = Event::new(Kind::LogExported).with("from", export.first);
        if range.to.is_some() {
            event = event.with("to", export.last);
        }
        change.record(event.with("details", with_details));
        let record = change.append().await?.expect("an event was gathered");
        change.commit().await?;
        if range.to.is_none() {
            export.last = record;
        }
        Ok(Self { with_details, ..export })
    }

    /// For a reader that shows the events to nobody.
    pub(super) async fn unrecorded(app: &AppState, range: Range) -> Result<Self, ExportError> {
        let conn = &mut app.read();
        let (pruned, _) = chain::start(conn).await?;
        let first = match range.from {
            None => pruned + 1,
            Some(End::Event(id)) if id <= pruned => return Err(ExportError::Pruned(pruned)),
            Some(End::Event(id)) => id,
            Some(End::Time(time)) => chain::first_since(conn, time).await?,
        };
        let (head, _) = chain::head(conn).await?;
        let last = match range.to {
            None => head,
            Some(End::Event(id)) => id.min(head),
            Some(End::Time(time)) => chain::first_since(conn, time).await? - 1,
        };
        let whole = range.from.is_none() && range.to.is_none();
        Ok(Self { app: app.clone(), first, next: first, last, whole, with_details: true })
    }

    /// The next events, or none after the sealed one. A damaged log is handed out as it is, so
    /// that a check can name the damage.
    pub async fn next_page(&mut self) -> Result<Vec<Entry>, ExportError> {
        if self.next > self.last {
            return Ok(Vec::new());
        }
        let conn = &mut self.app.read();
        let mut page = chain::entries(conn, self.next, PAGE).await?;
        if let (pruned, _) = chain::start(conn).await?
            && pruned >= self.next
        {
            return Err(ExportError::Pruned(pruned));
        }
        page.retain(|entry| entry.id <= self.last);
        let end = page.last().map_or(self.last, |entry| entry.id);
        for Checkpoint { event, at, signature, .. } in
            Checkpoint::between(conn, self.next, end).await?
        {
            if let Ok(place) = page.binary_search_by_key(&event, |entry| entry.id) {
                page[place].checkpoint = Some(Signed { at, signature });
            }
        }
        if !self.with_details {
            page.iter_mut().for_each(|entry| entry.details = None);
        }
        self.next = end + 1;
        if let Some(entry) = page.last_mut().filter(|entry| entry.id == self.last) {
            let (first, whole, at) = (self.first, self.whole, conn.now().to_string());
            let signature = conn.vault().sign(&entry.sealing(first, whole, &at));
            entry.seal = Some(Seal { first, whole, at, signature });
        }
        Ok(page)
    }

    /// [`Export::next_page`], which after the last page takes in the events that have come since,
    /// under a seal of their own. If it fails or is dropped, it can be called again.
    pub async fn next_page_so_far(&mut self) -> Result<Vec<Entry>, ExportError> {
        if self.next > self.last {
            (self.last, _) = chain::head(&mut self.app.read()).await?;
            (self.first, self.whole) = (self.next, false);
        }
        self.next_page().await
    }
}
