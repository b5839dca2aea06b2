//! Reading the events after a backup: from exports, and then from the database that it replaces.

use std::collections::HashMap;
use std::path::Path;

use cardpass_domain::audit::restorable::{CodeAccepted, Restorable};
use cardpass_domain::audit::{self, Cause, Checker, Entry, Flaw, LogTail, PublicKey};
use cardpass_domain::config::Settings;
use cardpass_domain::ids::PersonId;
use cardpass_domain::{AppState, credentials};
use cardpass_protocol::CredentialId;
use cardpass_store::{BulkRows, Result, Store, row};
use cardpass_system::files::{FileError, Lines};

use super::changes::Changes;
use super::error::RestoreError;

const PAGE: u32 = 1000;

/// Joins the later events to the backup's log, and sums up what they changed.
pub(super) struct LaterEvents {
    app: AppState,
    tail: LogTail,
    changes: Changes,
    /// The last accepted code of each credential that has had one since.
    last_uses: HashMap<(PersonId, CredentialId), i64>,
}

impl LaterEvents {
    pub async fn begin(app: &AppState) -> Result<Self> {
        let tail = LogTail::begin(app).await?;
        Ok(Self { app: app.clone(), tail, changes: Changes::default(), last_uses: HashMap::new() })
    }

    /// Reads an export. It must verify under the backup's own key, and leave no gap.
    pub async fn read_export(&mut self, path: &Path) -> Result<(), RestoreError> {
        let last_sealed = self.last_sealed_event(path)?;
        let mut export = self.open_export(path)?;
        let last_known = self.tail.last();
        while let Some(entry) = export.next()? {
            let entry = entry.map_err(|flaw| unsound(path, flaw))?;
            let id = entry.id;
            if id < last_known {
                continue;
            }
            if !self.join(entry).await? {
                break;
            }
            if id == last_sealed {
                return Ok(());
            }
        }
        Err(RestoreError::NotLater { path: path.to_owned(), event: last_known })
    }

    /// Verifies an export. One that was following the log may have been cut off in mid-line when
    /// its host failed, so it counts only up to its last seal.
    fn last_sealed_event(&self, path: &Path) -> Result<i64, RestoreError> {
        let mut export = self.open_export(path)?;
        let mut last_sealed = None;
        let mut torn_line = None;
        while let Some(entry) = export.next()? {
            // Only the last line may be torn.
            if let Some(flaw) = torn_line {
                return Err(unsound(path, flaw));
            }
            match entry {
                Ok(entry) if entry.seal.is_some() => last_sealed = Some(entry.id),
                Ok(_) => {}
                Err(flaw @ Flaw { cause: Cause::Unreadable(_), .. }) => torn_line = Some(flaw),
                Err(flaw) => return Err(unsound(path, flaw)),
            }
        }
        match (last_sealed, torn_line) {
            (Some(id), _) => Ok(id),
            (None, Some(flaw)) => Err(unsound(path, flaw)),
            (None, None) => {
                Err(unsound(path, export.checker.finish().expect_err("it has no seal")))
            }
        }
    }

    fn open_export(&self, path: &Path) -> Result<Export, FileError> {
        let checker = Checker::new(PublicKey::of(self.app.vault()));
        Ok(Export { lines: Lines::open(path, audit::MAX_LINE)?, checker })
    }

    /// Reads the events that the present database has beyond those. `false` means that it could
    /// not be read to its end, or is not the one that the backup came from.
    pub async fn read_present(&mut self, settings: &Settings) -> Result<bool> {
        if settings.store.sqlite_file().is_none() {
            return Ok(false);
        }
        let Ok(present) = Store::open(&settings.store).await else { return Ok(false) };
        let is_whole = self.read_store(&present).await;
        present.close().await;
        is_whole
    }

    async fn read_store(&mut self, store: &Store) -> Result<bool> {
        let conn = &mut self.app.conn(store.read());
        loop {
            let first = self.tail.last();
            let Ok(page) = audit::entries(conn, first, PAGE).await else { return Ok(false) };
            let is_empty = page.is_empty();
            for entry in page {
                if !self.join(entry).await? {
                    return Ok(false);
                }
            }
            if self.tail.last() == first {
                return Ok(!is_empty);
            }
        }
    }

    /// Appends the event unless the log has it already. Says whether it belongs to this log.
    async fn join(&mut self, entry: Entry) -> Result<bool> {
        if !self.tail.meets(&entry) {
            return Ok(false);
        }
        if entry.id > self.tail.last() {
            let parsed = Restorable::parse(&entry);
            let earlier = match &parsed {
                Ok(Some(Restorable::CodeAccepted(code))) => self.note_use(code, entry.id).await?,
                _ => None,
            };
            self.tail.push(&entry, earlier).await?;
            self.changes.note(&entry, parsed);
        }
        Ok(true)
    }

    /// Returns the event of the credential's previous accepted code. A holder's history follows
    /// these links from one code to the one before.
    async fn note_use(&mut self, code: &CodeAccepted, event_id: i64) -> Result<Option<i64>> {
        if let Some(earlier) = self.last_uses.insert((code.person, code.credential), event_id) {
            return Ok(Some(earlier));
        }
        let credential = credentials::find(&mut self.app.read(), code.credential).await?;
        Ok(credential.and_then(|credential| credential.last_use))
    }

    /// Stores each credential's last use and the rest of the log, and returns what changed.
    pub async fn finish(self) -> Result<Changes> {
        let rows = self.last_uses.into_iter().map(|((person, id), event)| row![person, id, event]);
        let update = "UPDATE seed SET last_use = given.event FROM given
                      WHERE seed.person = given.person AND seed.credential = given.credential";
        let mut conn = self.app.write().await?;
        BulkRows::new("person, credential, event", rows).run(update, &mut conn).await?;
        conn.commit().await?;
        self.tail.finish().await?;
        Ok(self.changes)
    }
}

fn unsound(path: &Path, flaw: Flaw) -> RestoreError {
    RestoreError::Unsound { path: path.to_owned(), flaw }
}

/// An export file, whose lines are verified as they are read.
struct Export {
    lines: Lines,
    checker: Checker,
}

impl Export {
    fn next(&mut self) -> Result<Option<Result<Entry, Flaw>>, FileError> {
        let Some((_, line)) = self.lines.next_filled()? else { return Ok(None) };
        let line = line.map_err(|cause| self.checker.unreadable(cause));
        Ok(Some(line.and_then(|line| self.checker.read(line))))
    }
}
