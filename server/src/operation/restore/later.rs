//! Where the events after a backup come from: exports, and then the database that it replaces.

use std::path::Path;

use super::RestoreError;
use super::reapply::Changes;
use crate::audit::{self, Checker, Entry, PublicKey, Sequel};
use crate::support::files::Lines;
use crate::support::settings::Settings;
use crate::support::store::Store;
use crate::support::{Instance, Result};

const PAGE: u32 = 1000;

pub struct Later {
    instance: Instance,
    sequel: Sequel,
    changes: Changes,
}

impl Later {
    pub async fn begin(instance: &Instance) -> Result<Self> {
        let sequel = Sequel::begin(instance).await?;
        Ok(Self { instance: instance.clone(), sequel, changes: Changes::default() })
    }

    /// It must verify under the backup's own key, and leave no gap.
    pub async fn read_export(&mut self, path: &Path) -> Result<(), RestoreError> {
        let mut checker = Checker::new(PublicKey::of(self.instance.vault()));
        let (mut lines, event) = (Lines::open(path, audit::MAX_LINE)?, self.sequel.last());
        let unsound = |flaw| RestoreError::Unsound { path: path.to_owned(), flaw };
        let mut has_met = false;
        while let Some((_, line)) = lines.next_filled()? {
            let line = line.map_err(|cause| checker.unreadable(cause));
            let entry = line.and_then(|line| checker.read(line)).map_err(unsound)?;
            if entry.id >= event {
                has_met = self.take(entry).await?;
                if !has_met {
                    break;
                }
            }
        }
        if !has_met {
            return Err(RestoreError::NotLater { path: path.to_owned(), event });
        }
        checker.finish().map(drop).map_err(unsound)
    }

    /// Takes what the present database has beyond that. `false` means that it could not be read
    /// to its end, or is not the one that the backup came from.
    pub async fn read_present(&mut self, settings: &Settings) -> Result<bool> {
        if settings.sqlite_file().is_none() {
            return Ok(false);
        }
        let Ok(present) = Store::open(settings).await else { return Ok(false) };
        let is_whole = self.read_store(&present).await;
        present.close().await;
        is_whole
    }

    async fn read_store(&mut self, store: &Store) -> Result<bool> {
        let view = &mut self.instance.view(store.read());
        loop {
            let first = self.sequel.last();
            let Ok(page) = audit::entries(view, first, PAGE).await else { return Ok(false) };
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
            self.sequel.push(&entry).await?;
            self.changes.note(entry);
        }
        Ok(meets)
    }

    pub async fn finish(self) -> Result<Changes> {
        self.sequel.finish().await.map(|()| self.changes)
    }
}
