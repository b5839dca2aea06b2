//! The folder in which a backup is written until it is whole.
//!
//! It is a folder so that a `pg_dump` or a thread that outlives its command cannot make the file
//! again once it has been removed.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use cardpass_system::files::{self, FileError};

use crate::id::generate_id;

const EXTENSION: &str = "partial-";
/// It is locked for as long as the folder's command lives.
const LOCK: &str = "cardpass.lock";

/// Dropping it removes the folder. That of a killed command is removed by the next one.
pub struct Scratch {
    folder: PathBuf,
    lock: Option<File>,
}

impl Scratch {
    /// A private folder beside `path`, with an empty [`Scratch::file`].
    pub fn beside(path: &Path) -> Result<Self, FileError> {
        let parent = files::folder_of(path);
        let neighbours = parent.read_dir().into_iter().flatten().flatten();
        for abandoned in neighbours.map(|entry| entry.path()).filter(|found| is_abandoned(found)) {
            fs::remove_dir_all(abandoned).ok();
        }
        // A missing parent would be made along with the folder, and may be an unmounted disk's.
        parent.metadata().map_err(FileError::at(parent))?;
        let folder = files::beside(path, &format!(".{EXTENSION}{:x}", generate_id()));
        files::create_private_dir(&folder)?;
        let mut scratch = Self { folder, lock: None };

        // The lock gets its name only once it is held, so no other command finds it free.
        let unnamed = scratch.folder.join("new.lock");
        let lock = File::create_new(&unnamed).map_err(FileError::at(&unnamed))?;
        // Where the file system has no locks, nobody takes the folder for abandoned either.
        lock.lock().ok();
        scratch.lock = Some(lock);
        files::rename(&unnamed, &scratch.folder.join(LOCK))?;
        files::create_private(&scratch.file(), &[])?;
        Ok(scratch)
    }

    pub fn file(&self) -> PathBuf {
        self.folder.join("backup")
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // NFS keeps a folder with an open file.
        self.lock = None;
        // A writer that is being cut off may add a file meanwhile.
        fs::remove_dir_all(&self.folder).or_else(|_| fs::remove_dir_all(&self.folder)).ok();
    }
}

fn is_abandoned(path: &Path) -> bool {
    let extension = path.extension().and_then(OsStr::to_str).unwrap_or_default();
    let lock = || File::options().write(true).open(path.join(LOCK));
    extension.starts_with(EXTENSION) && lock().is_ok_and(|lock| lock.try_lock().is_ok())
}
