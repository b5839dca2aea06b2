//! The lock that lets one rotation, restore or move work in a data directory at a time.

use std::fs::{File, TryLockError};
use std::io;

use cardpass_domain::config::{self, Settings};
use cardpass_system::files::FileError;

/// Locks the data directory until the returned file is dropped.
pub(super) fn lock(settings: &Settings) -> Result<File, FileError> {
    #[cfg(unix)]
    refuse_root_unless_owner(&settings.path(".".as_ref()))?;
    let path = settings.path(config::FILE_NAME.as_ref());
    let file = File::open(&path).map_err(FileError::at(&path))?;
    let cause = match file.try_lock() {
        Ok(()) => return Ok(file),
        Err(TryLockError::WouldBlock) => {
            io::Error::other("another rotation, restore or move is at work")
        }
        Err(TryLockError::Error(error)) => error,
    };
    Err(FileError::at(&path)(cause))
}

/// The server's account could not read a key or a database that root has written.
#[cfg(unix)]
fn refuse_root_unless_owner(dir: &std::path::Path) -> Result<(), FileError> {
    use std::os::unix::fs::MetadataExt;
    let owner = dir.metadata().map_err(FileError::at(dir))?.uid();
    if owner != 0 && whoami::username().is_ok_and(|name| name == "root") {
        let cause = "it belongs to another account; run this under that one, and not as root";
        return Err(FileError::at(dir)(io::Error::other(cause)));
    }
    Ok(())
}
