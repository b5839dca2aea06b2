//! What an operator does to an installation as a whole. It spans every concept's tables.

pub mod backup;
pub mod check;
pub mod keys;
pub mod restore;

use std::fs::{File, TryLockError};
use std::io;

use crate::support::files::FileError;
use crate::support::settings::{self, Settings};

/// Keeps a second rotation, restore or move out of this data directory, until it is dropped.
fn take_turn(settings: &Settings) -> Result<File, FileError> {
    let path = settings.path(settings::FILE_NAME.as_ref());
    let locked = File::open(&path).and_then(|file| match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => {
            Err(io::Error::other("another rotation, restore or move is at work"))
        }
        Err(TryLockError::Error(error)) => Err(error),
    });
    locked.map_err(FileError::at(&path))
}
