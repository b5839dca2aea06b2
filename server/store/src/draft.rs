//! A SQLite file that a restore prepares, and that then replaces the database.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use cardpass_system::files::{self, FileError};

use crate::error::{Result, StoreError};
use crate::sqlite;

/// The suffixes of the files that SQLite keeps beside a database.
const SIDE_FILES: [&str; 3] = ["-wal", "-shm", "-journal"];

/// A SQLite file that is to become the database. Dropping it before that removes the file.
pub struct Draft(PathBuf);

impl Draft {
    /// An empty, private file, in place of any that a killed command has left.
    fn beside(path: &Path, end: &str) -> Result<Self, FileError> {
        let draft = Self(files::beside(path, end));
        draft.clear()?;
        files::create_private(&draft.0, &[])?;
        Ok(draft)
    }

    /// A copy of a backup from SQLite, beside `path`.
    pub async fn copy_of(backup: &Path, path: &Path) -> Result<Self, StoreError> {
        let draft = Self::beside(path, ".restoring")?;
        let mut from = File::open(backup).map_err(FileError::at(backup))?;
        let copied = File::options().write(true).open(&draft.0).and_then(|mut to| {
            io::copy(&mut from, &mut to)?;
            to.sync_all()
        });
        copied.map_err(FileError::at(&draft.0))?;
        let damaged =
            |cause| FileError::at(backup)(io::Error::other(format!("it is damaged: {cause}")));
        sqlite::check(&draft.0).await.map_err(damaged)?;
        Ok(draft)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Makes it the database at `path`, once its store is closed. The database that was there is
    /// kept, with `end` added to its name. Returns that name.
    pub async fn replace(self, path: &Path, end: &str) -> Result<Option<PathBuf>, StoreError> {
        refuse_if_in_use(&self.0).await?;
        refuse_if_in_use(path).await?;
        if files::beside(&self.0, "-wal").exists() {
            let cause = io::Error::other("it was not written whole; is the disk full?");
            return Err(FileError::at(&self.0)(cause).into());
        }
        let aside = files::beside(path, end);
        // A hard link keeps the old database under both names, so `path` is never missing.
        let is_linked = fs::hard_link(path, &aside).is_ok();
        if !is_linked && path.exists() {
            files::rename(path, &aside)?;
        }
        for end in SIDE_FILES {
            if files::beside(path, end).exists() {
                files::rename(&files::beside(path, end), &files::beside(&aside, end))?;
            }
        }
        files::rename(&self.0, path)?;
        Ok(aside.exists().then_some(aside))
    }

    fn clear(&self) -> Result<(), FileError> {
        for end in SIDE_FILES {
            files::remove(&files::beside(&self.0, end))?;
        }
        files::remove(&self.0)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.clear().ok();
    }
}

/// Fails if anybody has this SQLite database open. Otherwise its log is now part of its file.
pub async fn refuse_if_in_use(path: &Path) -> Result<(), StoreError> {
    if sqlite::is_in_use(path).await { Err(StoreError::InUse) } else { Ok(()) }
}
