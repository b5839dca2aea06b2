//! Where queries run, and the locks that a transaction takes.

use sqlx::{PgPool, Postgres, Sqlite, SqlitePool, Transaction};

use crate::error::Result;
use crate::postgres;

/// Where queries run: a transaction, or a pool that lends a connection to each.
pub struct Executor(pub(crate) Link);

pub(crate) enum Link {
    Sqlite(Transaction<'static, Sqlite>),
    SqlitePool(SqlitePool),
    Postgres(Transaction<'static, Postgres>),
    PostgresPool(PgPool),
}

/// A lock on a whole subject. To avoid deadlocks, take these in the order in which they are listed,
/// and the locks of single people just before `Audit`.
#[derive(Debug, Clone, Copy)]
pub enum Lock {
    /// For creating or migrating the schema.
    Schema = -1,
    /// For changing the data keys.
    Keys = -8,
    /// For adding people, and for changes that must see all of them.
    People = -2,
    /// For changing the trusted authorities and their revocation lists.
    Trust = -3,
    /// For changing relying parties.
    Parties = -4,
    /// For changing staff accounts and their role grants.
    Staff = -7,
    /// For pruning the audit log.
    Pruning = -6,
    /// For appending to the audit log.
    Audit = -5,
}

impl Executor {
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

    pub(crate) fn is_sqlite(&self) -> bool {
        matches!(self.0, Link::Sqlite(_) | Link::SqlitePool(_))
    }
}
