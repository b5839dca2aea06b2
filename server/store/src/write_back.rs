//! Copies SQLite's write-ahead log into the database file beside the writer.
//!
//! Left to itself, SQLite does this inside a commit, which then waits for thousands of scattered
//! pages to reach the disk. Commits are durable either way: this only moves the wait.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use cardpass_system::mutex::locked;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Error, SqliteExecutor};
use tokio::sync::Notify;

const PAUSE: Duration = Duration::from_millis(5);
const LEAST_PAGES: i64 = 256;

/// Runs until it is dropped, or fails. `written` is notified of each transaction.
pub async fn run(options: &SqliteConnectOptions, written: &Notify) -> Result<(), Error> {
    let mut connection = options.connect().await?;
    loop {
        written.notified().await;
        tokio::time::sleep(PAUSE).await;
        let log = Checkpoint::run("PRAGMA wal_checkpoint(NOOP)", &mut connection).await?;
        if log.logged - log.copied >= LEAST_PAGES {
            Checkpoint::run("PRAGMA wal_checkpoint(PASSIVE)", &mut connection).await?;
            // SQLite syncs the file only when it has caught up, which under load it never has.
            let path = options.get_filename().to_owned();
            tokio::task::spawn_blocking(move || kept_open(&path)?.sync_data())
                .await
                .map_err(io::Error::other)??;
        }
    }
}

/// What `PRAGMA wal_checkpoint` reports.
pub struct Checkpoint {
    /// Whether another connection kept it from finishing.
    pub is_busy: bool,
    /// The pages in the log.
    pub logged: i64,
    /// How many of those are in the database file too.
    copied: i64,
}

impl Checkpoint {
    /// Runs one form of the pragma.
    pub async fn run(pragma: &'static str, on: impl SqliteExecutor<'_>) -> Result<Self, Error> {
        let (is_busy, logged, copied) = sqlx::query_as(pragma).fetch_one(on).await?;
        Ok(Self { is_busy, logged, copied })
    }
}

/// The file, which is never closed: closing any descriptor of a file would drop all the process's
/// locks on it, SQLite's among them.
fn kept_open(path: &Path) -> io::Result<Arc<File>> {
    static FILES: LazyLock<Mutex<HashMap<PathBuf, Arc<File>>>> = LazyLock::new(Mutex::default);
    let mut files = locked(&FILES);
    if !files.contains_key(path) {
        files.insert(path.to_owned(), Arc::new(File::options().write(true).open(path)?));
    }
    Ok(files[path].clone())
}
