//! Reading the operator's files within a limit, and writing private ones.

use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use zeroize::Zeroizing;

use crate::encoding::{self, NotText, Transcoder};

/// A file that could not be used, with its name.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    path: PathBuf,
    cause: io::Error,
}

impl FileError {
    /// A function for `map_err` that adds the path to an I/O error.
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self { path: path.to_owned(), cause }
    }

    fn not_text(path: &Path) -> impl Fn(NotText) -> Self {
        move |cause| Self::at(path)(io::Error::other(cause))
    }

    /// The same error under the name that the user gave, in place of a temporary one.
    pub fn about(self, path: &Path) -> Self {
        Self::at(path)(self.cause)
    }
}

/// The whole file, unless it is longer than `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            bytes.reserve_exact(file.metadata()?.len().min(limit) as usize + 1);
            file.take(limit + 1).read_to_end(&mut bytes)
        })
        .map_err(FileError::at(path))?;
    if bytes.len() as u64 > limit {
        let cause = io::Error::other(format!("it is larger than the limit of {limit} bytes"));
        return Err(FileError::at(path)(cause));
    }
    Ok(bytes)
}

/// The whole of a text file, in the encodings that [`encoding::text`] takes.
pub fn read_text(path: &Path, limit: u64) -> Result<String, FileError> {
    let bytes = Zeroizing::new(read(path, limit)?);
    Ok(encoding::text(&bytes).map_err(FileError::not_text(path))?.into_owned())
}

/// The whole of a PEM file, as [`encoding::unmarked`] gives it.
pub fn read_pem(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let bytes = Zeroizing::new(read(path, limit)?);
    Ok(encoding::unmarked(&bytes).map_err(FileError::not_text(path))?.into_owned())
}

/// A text file of any length, in the encodings that [`encoding::text`] takes, read line by line.
pub struct Lines {
    reader: Box<dyn BufRead + Send>,
    path: PathBuf,
    limit: usize,
    number: u64,
    line: Vec<u8>,
}

/// Why a line was not read.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum BadLine {
    #[error("its line is longer than {0} bytes")]
    TooLong(usize),
    #[error("its line is not text in UTF-8")]
    NotText,
}

/// A line's number, counting from 1, and its text.
pub type Line<'a> = (u64, Result<&'a str, BadLine>);

impl Lines {
    /// `-` is standard input. A line has at most `limit` bytes.
    pub fn open(path: &Path, limit: usize) -> Result<Self, FileError> {
        let source: Box<dyn Read + Send> = match path.to_str() {
            Some("-") => Box::new(io::stdin()),
            _ => Box::new(File::open(path).map_err(FileError::at(path))?),
        };
        let text = Transcoder::new(BufReader::with_capacity(64 * 1024, source));
        let reader = Box::new(BufReader::with_capacity(64 * 1024, text));
        Ok(Self { reader, path: path.to_owned(), limit, number: 0, line: Vec::new() })
    }

    /// The next line that is not blank.
    pub fn next_filled(&mut self) -> Result<Option<Line<'_>>, FileError> {
        self.line.clear();
        while self.line.trim_ascii().is_empty() {
            self.line.clear();
            self.number += 1;
            let mut within = self.reader.by_ref().take(self.limit as u64 + 1);
            if within.read_until(b'\n', &mut self.line).map_err(FileError::at(&self.path))? == 0 {
                return Ok(None);
            }
        }
        let text = if self.line.len() > self.limit {
            Err(BadLine::TooLong(self.limit))
        } else {
            std::str::from_utf8(self.line.trim_ascii()).map_err(|_| BadLine::NotText)
        };
        Ok(Some((self.number, text)))
    }
}

/// Makes a new file that only its owner can read, and syncs it. It never overwrites one.
pub fn create_private(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create_new(true).open(path).map_err(FileError::at(path))?;
    file.write_all(bytes).map_err(FileError::at(path))?;
    file.sync_all().map_err(FileError::at(path))
}

/// Makes a folder that only its owner can enter, unless it exists.
pub fn create_private_dir(path: &Path) -> Result<(), FileError> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(FileError::at(path))
}

/// The same name with something added to its end.
pub fn beside(path: &Path, end: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(end);
    name.into()
}

/// The folder that a file is in.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|dir| !dir.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes the name of a new or renamed file outlast a power cut.
pub fn sync_name(path: &Path) -> Result<(), FileError> {
    let dir = folder_of(path);
    File::open(dir).and_then(|folder| folder.sync_all()).map_err(FileError::at(dir))
}

/// Renames a file, and syncs its folder so that the new name survives a power cut.
pub fn rename(from: &Path, to: &Path) -> Result<(), FileError> {
    std::fs::rename(from, to).map_err(FileError::at(to))?;
    sync_name(to)
}

/// Removes a file, if it is there.
pub fn remove(path: &Path) -> Result<(), FileError> {
    match std::fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(FileError::at(path)(error)),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn lines_come_with_their_numbers_and_within_their_limit(
            written in prop::collection::vec("[a-zč]{0,12}", 0..8),
            is_utf16: bool,
        ) {
            let file = tempfile::NamedTempFile::new()?;
            let all = written.join("\r\n") + "\r\n";
            let utf16 = format!("\u{feff}{all}").encode_utf16().flat_map(u16::to_le_bytes).collect();
            std::fs::write(&file, if is_utf16 { utf16 } else { all.into_bytes() })?;
            let mut lines = Lines::open(file.path(), 12)?;
            for (number, line) in (1..).zip(&written).filter(|(_, line)| !line.is_empty()) {
                let (found, text) = lines.next_filled()?.unwrap();
                prop_assert_eq!((found, text.ok()), (number, (line.len() <= 10).then_some(&**line)));
                if line.len() > 10 {
                    return Ok(());
                }
            }
            prop_assert!(lines.next_filled()?.is_none());
        }
    }
}
