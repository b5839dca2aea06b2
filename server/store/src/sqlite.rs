//! SQLite: one writer, a few readers, and every commit synced.

use std::path::Path;
use std::time::{Duration, Instant};

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, Error, Sqlite, SqlitePool, Transaction};
use tokio::sync::Notify;

use crate::write_back::{self, Checkpoint};

const LOCK_TIMEOUT: Duration = Duration::from_secs(10);
/// Each accepted code logs a whole page, so half the usual size spares the disk. A database keeps
/// the size that it was made with.
const PAGE_BYTES: u32 = 2048;
/// Holds the inner pages of the tables that verification reads, for a million people.
const WRITER_CACHE_KIB: u32 = 8000;
/// The write-ahead log restarts at this length. By then `write_back` has copied nearly all of it.
const LOG_PAGES: u32 = 16_000;
/// Longer than a waiting writer sleeps between two tries.
const SHORTEST_PAUSE: Duration = Duration::from_millis(3);
/// A job pauses for a fifth of the time for which it has kept the other writers out.
const WORK_TO_PAUSE_RATIO: u32 = 5;
/// How long a job tries to restart the log.
const RESTART_TIMEOUT: Duration = Duration::from_secs(2);
const SQLITE_BUSY: i32 = 5;

/// The connections to one SQLite file.
pub struct Pools {
    writer: SqlitePool,
    readers: SqlitePool,
    written: Notify,
}

impl Pools {
    pub async fn connect(path: &Path, create: bool) -> Result<Self, Error> {
        let options = SqliteConnectOptions::new()
            .filename(path)
            .synchronous(SqliteSynchronous::Full)
            // A deleted row or a freed page is overwritten, not only unlinked.
            .pragma("secure_delete", "ON")
            // Sorting and staging a batch's rows needs no file.
            .pragma("temp_store", "MEMORY")
            .row_buffer_size(1024)
            .statement_cache_capacity(256)
            .disable_statement_logging();
        let pool = |size| {
            SqlitePoolOptions::new()
                .max_connections(size)
                .acquire_timeout(LOCK_TIMEOUT)
                .test_before_acquire(false)
                .max_lifetime(None)
                .idle_timeout(None)
        };
        let writing = (options.clone().create_if_missing(create))
            .page_size(PAGE_BYTES)
            .journal_mode(SqliteJournalMode::Wal)
            .pragma("cache_size", format!("-{WRITER_CACHE_KIB}"))
            .pragma("cache_spill", LOG_PAGES.to_string())
            .pragma("wal_autocheckpoint", LOG_PAGES.to_string());
        let writer = pool(1).connect_with(writing.busy_timeout(LOCK_TIMEOUT)).await?;
        // SQLite's own waiting backs off to 100 ms, and would starve a command beside a busy
        // server. `begin` polls instead.
        sqlx::query("PRAGMA busy_timeout = 2").execute(&writer).await?;
        let readers = pool(4).connect_lazy_with(options.pragma("query_only", "ON"));
        Ok(Self { writer, readers, written: Notify::new() })
    }

    /// The options for a connection that rewrites tables.
    pub fn for_upkeep(&self) -> SqliteConnectOptions {
        let options = (*self.writer.connect_options()).clone();
        options.foreign_keys(false).pragma("temp_store", "FILE")
    }

    pub fn readers(&self) -> SqlitePool {
        self.readers.clone()
    }

    /// Begins a transaction, after waiting for the writers of other processes.
    pub async fn begin(&self) -> Result<Transaction<'static, Sqlite>, Error> {
        self.written.notify_one();
        let deadline = Instant::now() + LOCK_TIMEOUT;
        loop {
            match self.writer.begin_with("BEGIN IMMEDIATE").await {
                Err(error) if is_busy(&error) && Instant::now() < deadline => {}
                result => return result,
            }
        }
    }

    /// Pauses for other writers, after a transaction that took the time `held`.
    pub async fn give_way(&self, held: Duration) {
        self.restart_long_log().await;
        tokio::time::sleep(SHORTEST_PAUSE.max(held / WORK_TO_PAUSE_RATIO)).await;
    }

    /// SQLite restarts the log only once all of it has been copied. With two processes writing that
    /// never happens by itself, and the log would grow by gigabytes.
    async fn restart_long_log(&self) {
        let checkpoint = async |pragma| Checkpoint::run(pragma, &self.writer).await.ok();
        let is_long = |log: Checkpoint| log.logged >= i64::from(LOG_PAGES);
        if !checkpoint("PRAGMA wal_checkpoint(NOOP)").await.is_some_and(is_long) {
            return;
        }
        let deadline = Instant::now() + RESTART_TIMEOUT;
        while checkpoint("PRAGMA wal_checkpoint(RESTART)").await.is_some_and(|log| log.is_busy)
            && Instant::now() < deadline
        {
            tokio::time::sleep(SHORTEST_PAUSE).await;
        }
    }

    pub async fn write_back(&self) -> Result<(), Error> {
        write_back::run(&self.writer.connect_options(), &self.written).await
    }

    /// Copies the database into an empty file, without free pages and without the rows of the
    /// tables in `left_out`.
    pub async fn copy_to(&self, path: &Path, left_out: &[&str]) -> Result<(), Error> {
        let path = std::path::absolute(path)?;
        let mut own = self.writer.connect_options().connect().await?;
        let name = path.as_os_str().as_encoded_bytes();
        sqlx::query("VACUUM INTO CAST($1 AS TEXT)").bind(name).execute(&mut own).await?;
        own.close().await?;
        let mut copy = standalone(&path).pragma("secure_delete", "ON").connect().await?;
        let clear: String = left_out.iter().map(|table| format!("DELETE FROM {table};")).collect();
        sqlx::raw_sql(AssertSqlSafe(clear)).execute(&mut copy).await?;
        copy.close().await
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}

fn standalone(path: &Path) -> SqliteConnectOptions {
    SqliteConnectOptions::new()
        .filename(path)
        .busy_timeout(RESTART_TIMEOUT)
        .disable_statement_logging()
}

/// Reads every page and index of a database, and returns the first damage.
pub async fn check(path: &Path) -> Result<(), String> {
    let checked = async {
        let mut connection = standalone(path).connect().await?;
        let found =
            sqlx::query_scalar("PRAGMA integrity_check(1)").fetch_one(&mut connection).await;
        connection.close().await.and(found)
    };
    let found: String = checked.await.map_err(|error: Error| error.to_string())?;
    if found == "ok" { Ok(()) } else { Err(found) }
}

/// Whether anybody has the database open. In WAL mode even an idle connection holds a lock.
pub async fn is_in_use(path: &Path) -> bool {
    let alone = async {
        let mut connection = standalone(path).pragma("locking_mode", "EXCLUSIVE").connect().await?;
        let taken = sqlx::raw_sql("BEGIN EXCLUSIVE; COMMIT").execute(&mut connection).await;
        connection.close().await.and(taken)
    };
    alone.await.is_err_and(|error| is_busy(&error))
}

fn is_busy(error: &Error) -> bool {
    let code = error.as_database_error().and_then(|error| error.code()?.parse::<i32>().ok());
    code.is_some_and(|code| code & 0xff == SQLITE_BUSY)
}
