//! The phone's storage, as a folder that only its owner can read.

use std::fs::{self, DirBuilder, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use cardpass_core::{PlatformError, Storage};
use tempfile::NamedTempFile;

/// Storage in the file `DIR/credentials.json`. It holds a lock on the folder, so that two commands
/// at once cannot lose a count of PIN tries.
pub struct FileStorage {
    path: PathBuf,
    _lock: File,
}

impl FileStorage {
    /// Makes the folder if need be, and waits for any other user of it.
    pub fn open(dir: &Path) -> Result<Self, PlatformError> {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(dir).map_err(|error| file_error(dir, error))?;
        let lock = File::create(dir.join("lock")).map_err(|error| file_error(dir, error))?;
        lock.lock().map_err(|error| file_error(dir, error))?;
        Ok(Self { path: dir.join("credentials.json"), _lock: lock })
    }
}

impl Storage for FileStorage {
    fn load(&self) -> Result<Option<Vec<u8>>, PlatformError> {
        match fs::read(&self.path) {
            Ok(data) => Ok(Some(data)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(file_error(&self.path, error)),
        }
    }

    fn save(&self, data: &[u8]) -> Result<(), PlatformError> {
        write_atomically(&self.path, data).map_err(|error| file_error(&self.path, error))
    }
}

/// Writes a private file whole or not at all.
pub fn write_atomically(path: &Path, data: &[u8]) -> io::Result<()> {
    let dir = path.parent().ok_or(ErrorKind::InvalidInput)?;
    let mut file = NamedTempFile::new_in(dir)?;
    file.write_all(data)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    #[cfg(unix)]
    File::open(dir)?.sync_all()?;
    Ok(())
}

/// An I/O error as a platform's error that names the path.
pub fn file_error(path: &Path, error: io::Error) -> PlatformError {
    PlatformError::Failed(format!("{}: {error}", path.display()))
}
