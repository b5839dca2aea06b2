//! The log as it is handed out: events in order, with their checkpoints, under a seal.

use cardpass_store::{InternalError, Result};
use cardpass_system::clock::Time;

use super::actor::Actor;
use super::change::Change;
use super::checkpoint::Checkpoint;
use super::event::Event;
use super::kind::Kind;
use super::line::{Entry, Seal, Signed};
use super::stored;
use crate::state::AppState;

const PAGE: u32 = 1000;

/// Which events to export. With neither end, all of them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Range {
    /// Where it begins, if not at the oldest event.
    pub from: Option<End>,
    /// Where it ends, if not at the newest event.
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
    /// The first event that the next seal covers.
    first: i64,
    /// The first event of the next page.
    next: i64,
    /// The event that gets the seal.
    last: i64,
    /// Whether the seal covers the whole log.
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

    /// Begins an export without recording it, for a caller that shows the events to nobody.
    pub(super) async fn unrecorded(app: &AppState, range: Range) -> Result<Self, ExportError> {
        let conn = &mut app.read();
        let pruned = stored::last_pruned(conn).await?.id;
        let first = match range.from {
            None => pruned + 1,
            Some(End::Event(id)) if id <= pruned => return Err(ExportError::Pruned(pruned)),
            Some(End::Event(id)) => id,
            Some(End::Time(time)) => stored::first_since(conn, time).await?,
        };
        let head = stored::head(conn).await?.id;
        let last = match range.to {
            None => head,
            Some(End::Event(id)) => id.min(head),
            Some(End::Time(time)) => stored::first_since(conn, time).await? - 1,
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
        let mut page = stored::entries(conn, self.next, PAGE).await?;
        let pruned = stored::last_pruned(conn).await?.id;
        if pruned >= self.next {
            return Err(ExportError::Pruned(pruned));
        }
        page.retain(|entry| entry.id <= self.last);
        let end = page.last().map_or(self.last, |entry| entry.id);
        let checkpoints = Checkpoint::between(conn, self.next, end).await?;
        for Checkpoint { event, at, signature, .. } in checkpoints {
            if let Ok(index) = page.binary_search_by_key(&event, |entry| entry.id) {
                page[index].checkpoint = Some(Signed { at, signature });
            }
        }
        if !self.with_details {
            for entry in &mut page {
                entry.details = None;
            }
        }
        self.next = end + 1;
        if let Some(entry) = page.last_mut().filter(|entry| entry.id == self.last) {
            let at = conn.now().to_string();
            let statement = entry.seal_statement(self.first, self.whole, &at);
            let signature = conn.vault().sign(&statement);
            entry.seal = Some(Seal { first: self.first, whole: self.whole, at, signature });
        }
        Ok(page)
    }

    /// Like [`Export::next_page`], but after the last page it goes on with the events recorded
    /// since, under a seal of their own. If it fails or is dropped, it can be called again.
    pub async fn next_page_so_far(&mut self) -> Result<Vec<Entry>, ExportError> {
        if self.next > self.last {
            self.last = stored::head(&mut self.app.read()).await?.id;
            self.first = self.next;
            self.whole = false;
        }
        self.next_page().await
    }
}
