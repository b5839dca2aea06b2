//! One set of queries on SQLite and on PostgreSQL. This module hides how they differ.

pub mod backup;
mod given;
mod migrate;
mod postgres;
mod programs;
mod query;
mod rewrite;
mod scratch;
mod sqlite;
mod transfer;
mod value;
mod version_2;
mod write_back;

use std::time::Duration;

use cardpass_protocol::secret::random;
use sqlx::{PgPool, Postgres, Sqlite, SqlitePool, Transaction};

pub use given::Given;
pub(crate) use given::row;
pub use postgres::is_verified;
pub use query::{Query, sql};
pub(crate) use value::stored_as_number;
pub use value::{FromValue, Row, ToValue, Value};

use super::clock::Time;
use super::files::FileError;
use super::settings::Settings;
use super::{Fault, Result};

/// The database of an installation.
pub struct Store(Engine);

enum Engine {
    Sqlite(sqlite::Pools),
    Postgres(postgres::Servers),
}

/// Why a database was not opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum StoreError {
    #[error("the database cannot be opened: {}", words_of(.0))]
    Unreachable(sqlx::Error),
    #[error("the database cannot be opened: {0}; if it is lost, see `cardpass restore --help`")]
    NoFile(FileError),
    #[error("the database is empty; check the setting database, or run `cardpass init`")]
    Empty,
    #[error("the database already holds an installation, which was left as it is")]
    Occupied,
    #[error("the database has schema {found} and this version knows {known}; upgrade Cardpass")]
    Newer { found: i64, known: i64 },
    #[error(
        "the database is a backup, or has moved to PostgreSQL; finish `cardpass restore`, or \
         check the setting database"
    )]
    OutOfService,
    #[error(
        "the database was not migrated, since no backup could be made first: {0}; if you have \
         one, set upgrade_backup to false"
    )]
    NoBackup(Box<Self>),
    #[error("a server or a command is using the database; stop it first")]
    InUse,
    #[error("{0} failed: {1}")]
    Program(&'static str, String),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// Without the line in PostgreSQL's source, which sqlx adds.
fn words_of(error: &sqlx::Error) -> String {
    error.as_database_error().map_or(error.to_string(), |it| it.message().to_owned())
}

impl Store {
    /// Opens an existing database. One of an earlier version is backed up, and then migrated.
    pub async fn open(settings: &Settings) -> Result<Self, StoreError> {
        let store = Self::connect(settings, false).await?;
        match migrate::RELEASED.upgrade_in_service(&store, settings).await {
            Ok(()) => Ok(store),
            Err(error) => {
                store.close().await;
                Err(error)
            }
        }
    }

    /// Makes the tables of a new database, in a transaction that the caller completes.
    pub async fn create(settings: &Settings) -> Result<(Self, Connection), StoreError> {
        let store = Self::connect(settings, true).await?;
        let transaction = migrate::RELEASED.create(&store).await?;
        Ok((store, transaction))
    }

    async fn connect(settings: &Settings, create: bool) -> Result<Self, StoreError> {
        let engine = match settings.sqlite_file() {
            Some(path) => {
                // SQLite names neither the file nor the cause.
                if !create && let Err(cause) = path.metadata() {
                    return Err(StoreError::NoFile(FileError::at(&path)(cause)));
                }
                sqlite::Pools::connect(&path, create).await.map(Engine::Sqlite)
            }
            None => {
                let (url, standbys) = (settings.database.expose(), &settings.database_standbys);
                postgres::Servers::connect(url, standbys).await.map(Engine::Postgres)
            }
        };
        engine.map(Self).map_err(StoreError::Unreachable)
    }

    /// A connection outside any transaction.
    pub fn read(&self) -> Connection {
        Connection(match &self.0 {
            Engine::Sqlite(pools) => Link::SqlitePool(pools.readers()),
            Engine::Postgres(servers) => Link::PostgresPool(servers.primary().clone()),
        })
    }

    /// Begins a transaction. On SQLite it excludes every other writer from the start.
    pub async fn write(&self) -> Result<Connection> {
        Ok(Connection(match &self.0 {
            Engine::Sqlite(pools) => Link::Sqlite(pools.begin().await?),
            Engine::Postgres(servers) => Link::Postgres(servers.primary().begin().await?),
        }))
    }

    /// Asks the database how it is.
    pub async fn probe(&self) -> Result<Probe> {
        let mut connection = self.read();
        let select = if connection.is_sqlite() {
            sql("SELECT NULL, 1 FROM schema_version")
        } else {
            sql("SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint,
                        (NOT pg_is_in_recovery())::int::bigint FROM schema_version")
        };
        let mut row = select.one(&mut connection).await?.ok_or(Fault::Damaged("schema"))?;
        Ok(Probe { clock: row.maybe()?, takes_writes: row.take::<i64>()? == 1 })
    }

    /// Turns to a standby if one has been promoted.
    pub async fn follow_primary(&self) {
        if let Engine::Postgres(servers) = &self.0 {
            servers.follow_primary().await;
        }
    }

    /// Lets the writers of other processes in, between two transactions of a long job.
    pub async fn give_way(&self) {
        self.give_way_after(Duration::ZERO).await;
    }

    /// The same after a transaction that took this long, behind which requests have queued.
    pub async fn give_way_after(&self, held: Duration) {
        if let Engine::Sqlite(pools) = &self.0 {
            pools.give_way(held).await;
        }
    }

    /// How many people a long job stores in one transaction. SQLite writes each page that a
    /// transaction touches whole, so more are cheaper. PostgreSQL takes a lock for each.
    pub fn chunk(&self) -> usize {
        match self.0 {
            Engine::Sqlite(_) => 1024,
            Engine::Postgres(_) => 256,
        }
    }

    /// Does an engine's upkeep beside the writers, until it is dropped or fails.
    pub async fn upkeep(&self) -> Result<()> {
        match &self.0 {
            Engine::Sqlite(pools) => Ok(pools.write_back().await?),
            Engine::Postgres(_) => std::future::pending().await,
        }
    }

    /// Waits for the connections to be returned, and closes them.
    pub async fn close(&self) {
        match &self.0 {
            Engine::Sqlite(pools) => pools.close().await,
            Engine::Postgres(servers) => servers.close().await,
        }
    }
}

/// What a database says of itself.
#[derive(Debug, Clone, Copy)]
pub struct Probe {
    /// Its own time, if it is a server.
    pub clock: Option<Time>,
    /// A standby does not.
    pub takes_writes: bool,
}

/// Where queries run: a transaction, or a pool that lends a connection to each.
pub struct Connection(Link);

enum Link {
    Sqlite(Transaction<'static, Sqlite>),
    SqlitePool(SqlitePool),
    Postgres(Transaction<'static, Postgres>),
    PostgresPool(PgPool),
}

/// A lock that is no row's. Take these in the order of their listing, and people's locks just
/// before `Audit`.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub enum Lock {
    Schema = -1,
    Keys = -8,
    Register = -2,
    Trust = -3,
    Parties = -4,
    Staff = -7,
    Pruning = -6,
    Audit = -5,
}

impl Connection {
    /// Locks ids until the transaction ends, in ascending order so that no two callers deadlock.
    pub async fn lock_ids(&mut self, ids: impl IntoIterator<Item = i64>) -> Result<()> {
        match &mut self.0 {
            Link::Postgres(transaction) => postgres::lock(transaction, ids).await,
            Link::Sqlite(_) => Ok(()),
            Link::SqlitePool(_) | Link::PostgresPool(_) => unreachable!("locks need a transaction"),
        }
    }

    /// Takes a named lock until the transaction ends.
    pub async fn lock(&mut self, lock: Lock) -> Result<()> {
        self.lock_ids([lock as i64]).await
    }

    /// Makes the transaction durable.
    pub async fn commit(self) -> Result<()> {
        match self.0 {
            Link::Sqlite(transaction) => Ok(transaction.commit().await?),
            Link::Postgres(transaction) => Ok(transaction.commit().await?),
            Link::SqlitePool(_) | Link::PostgresPool(_) => Ok(()),
        }
    }

    fn is_sqlite(&self) -> bool {
        matches!(self.0, Link::Sqlite(_) | Link::SqlitePool(_))
    }
}

/// A random positive id. Any node can draw one, and it says nothing about its row.
pub fn draw_id() -> i64 {
    (i64::from_be_bytes(random()) & i64::MAX).max(1)
}

impl Settings {
    /// The database's file, unless it is on PostgreSQL.
    pub fn sqlite_file(&self) -> Option<std::path::PathBuf> {
        let rest = self.database.expose().as_str().strip_prefix("sqlite:")?;
        let path = percent_encoding::percent_decode_str(rest.strip_prefix("//").unwrap_or(rest));
        // Settings whose address is not UTF-8 are refused as they are read.
        Some(self.path(path.decode_utf8().ok()?.as_ref().as_ref()))
    }
}
