//! What an operator does to an installation as a whole. It spans every concept's tables.

pub mod backup;
pub mod check;
pub mod clock;
pub mod keys;
pub mod restore;

use std::fs::{File, TryLockError};
use std::io;

use cardpass_domain::config::{self, Settings};
use cardpass_system::files::FileError;

/// Keeps a second rotation, restore or move out of this data directory, until it is dropped.
fn take_turn(settings: &Settings) -> Result<File, FileError> {
    #[cfg(unix)]
    refuse_root_as_a_guest(&settings.path(".".as_ref()))?;
    let path = settings.path(config::FILE_NAME.as_ref());
    let locked = File::open(&path).and_then(|file| match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => {
            Err(io::Error::other("another rotation, restore or move is at work"))
        }
        Err(TryLockError::Error(error)) => Err(error),
    });
    locked.map_err(FileError::at(&path))
}

/// The server could not read the key or the database that root would leave.
#[cfg(unix)]
fn refuse_root_as_a_guest(dir: &std::path::Path) -> Result<(), FileError> {
    use std::os::unix::fs::MetadataExt;
    let owner = dir.metadata().map_err(FileError::at(dir))?.uid();
    if owner != 0 && whoami::username().is_ok_and(|it| it == "root") {
        let cause = "it belongs to another account; run this under that one, and not as root";
        return Err(FileError::at(dir)(io::Error::other(cause)));
    }
    Ok(())
}
