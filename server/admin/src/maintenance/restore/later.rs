//! Where the events after a backup come from: exports, and then the database that it replaces.

use std::collections::HashMap;
use std::path::Path;

use cardpass_domain::audit::{self, Cause, Checker, Entry, Flaw, Kind, LogTail, PublicKey};
use cardpass_domain::config::Settings;
use cardpass_domain::ids::PersonId;
use cardpass_domain::{AppState, credentials};
use cardpass_protocol::CredentialId;
use cardpass_store::{BulkRows, Result, Store, row};
use cardpass_system::files::{FileError, Lines};

use super::RestoreError;
use super::changes::Changes;

const PAGE: u32 = 1000;

pub struct Later {
    app: AppState,
    sequel: LogTail,
    changes: Changes,
    /// The last accepted code of each credential that has had one since.
    last_uses: HashMap<(PersonId, CredentialId), i64>,
}

impl Later {
    pub async fn begin(app: &AppState) -> Result<Self> {
        let sequel = LogTail::begin(app).await?;
        Ok(Self {
            app: app.clone(),
            sequel,
            changes: Changes::default(),
            last_uses: HashMap::new(),
        })
    }

    /// It must verify under the backup's own key, and leave no gap. One that follows the log may
    /// have been cut off with its host, and counts up to its last seal.
    pub async fn read_export(&mut self, path: &Path) -> Result<(), RestoreError> {
        let unsound = |flaw| RestoreError::Unsound { path: path.to_owned(), flaw };
        let mut export = self.export(path)?;
        let (mut sealed, mut flaw) = (None, None);
        while let Some(entry) = export.next()? {
            match (entry, flaw.take()) {
                (_, Some(earlier)) => return Err(unsound(earlier)),
                (Ok(entry), _) => sealed = entry.seal.map(|_| entry.id).or(sealed),
                (Err(torn @ Flaw { cause: Cause::Unreadable(_), .. }), _) => flaw = Some(torn),
                (Err(flaw), _) => return Err(unsound(flaw)),
            }
        }
        let Some(sealed) = sealed else {
            return Err(unsound(
                flaw.unwrap_or_else(|| export.checker.finish().expect_err("it has no seal")),
            ));
        };

        let (mut export, event) = (self.export(path)?, self.sequel.last());
        while let Some(entry) = export.next()?.transpose().map_err(unsound)? {
            let id = entry.id;
            if id >= event && !self.take(entry).await? {
                break;
            } else if id == sealed && id >= event {
                return Ok(());
            }
        }
        Err(RestoreError::NotLater { path: path.to_owned(), event })
    }

    fn export(&self, path: &Path) -> Result<Export, FileError> {
        let checker = Checker::new(PublicKey::of(self.app.vault()));
        Ok(Export { lines: Lines::open(path, audit::MAX_LINE)?, checker })
    }

    /// Takes what the present database has beyond that. `false` means that it could not be read
    /// to its end, or is not the one that the backup came from.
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
            let first = self.sequel.last();
            let Ok(page) = audit::entries(conn, first, PAGE).await else { return Ok(false) };
            let is_empty = page.is_empty();
            for entry in page {
                if !self.take(entry).await? {
                    return Ok(false);
                }
            }
            if self.sequel.last() == first {
                return Ok(!is_empty);
            }
        }
    }

    /// Whether the event belongs to this log.
    async fn take(&mut self, entry: Entry) -> Result<bool> {
        let meets = self.sequel.meets(&entry);
        if meets && entry.id > self.sequel.last() {
            let earlier = self.note_use(&entry).await?;
            self.sequel.push(&entry, earlier).await?;
            self.changes.note(&entry);
        }
        Ok(meets)
    }

    /// A holder's history finds accepted codes along a line. Returns the one before this.
    async fn note_use(&mut self, entry: &Entry) -> Result<Option<i64>> {
        let ids = || {
            Some((
                entry.person.as_ref()?.parse().ok()?,
                entry.data.get("credential")?.parse().ok()?,
            ))
        };
        let Some(ids) = ids().filter(|_| entry.kind == Kind::CodeAccepted.name()) else {
            return Ok(None);
        };
        match self.last_uses.insert(ids, entry.id) {
            None => {
                Ok(credentials::find(&mut self.app.read(), ids.1).await?.and_then(|it| it.last_use))
            }
            earlier => Ok(earlier),
        }
    }

    pub async fn finish(self) -> Result<Changes> {
        let rows = self.last_uses.into_iter().map(|((person, id), event)| row![person, id, event]);
        let update = "UPDATE seed SET last_use = given.event FROM given
                      WHERE seed.person = given.person AND seed.credential = given.credential";
        let mut conn = self.app.write().await?;
        BulkRows::new("person, credential, event", rows).run(update, &mut conn).await?;
        conn.commit().await?;
        self.sequel.finish().await.map(|()| self.changes)
    }
}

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
