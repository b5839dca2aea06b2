//! The scripts of the schema's versions, and how they are applied.

use super::{checksums, version_2};
use crate::database::Store;
use crate::error::{InternalError, Result, StoreError};
use crate::executor::{Executor, Lock};
use crate::query::sql;

/// The migrations of this build.
pub const BUILT_IN: Migrations = Migrations(&[
    include_str!("../../migrations/0001_first.sql"),
    include_str!("../../migrations/0002_defaults.sql"),
    include_str!("../../migrations/0003_logins.sql"),
]);

/// What each of those scripts does, for an operator.
pub const SUMMARIES: [&str; BUILT_IN.0.len()] = [
    "creates the tables",
    "adds columns to people, phones and mail, moves the audit log's client addresses to a table of \
     their own, and unlocks people who were locked as unused but never logged in",
    "adds the tables for logins by scanning, logout notices, API keys, invitations and sent forms, \
     and indexes on people, requests and approvals",
];

/// The scripts that lead to each version, from 1 on.
pub struct Migrations(pub(super) &'static [&'static str]);

impl Migrations {
    /// Applies every script to an empty database, in a transaction that the caller completes.
    pub async fn create(&self, store: &Store) -> Result<Executor, StoreError> {
        let mut transaction = store.write().await?;
        transaction.lock(Lock::Schema).await?;
        if version(&mut transaction).await?.is_some() {
            return Err(StoreError::Occupied);
        }
        let versions = "CREATE TABLE schema_version (version BIGINT PRIMARY KEY)";
        transaction.run_script(versions.into()).await?;
        self.apply(&mut transaction, 0).await?;
        Ok(transaction)
    }

    /// Applies the scripts that the database lacks. They commit together, or none does.
    pub async fn upgrade(&self, store: &Store) -> Result<(), StoreError> {
        if self.checked_version(&mut store.read()).await? < self.latest() {
            let mut transaction = store.write().await?;
            transaction.lock(Lock::Schema).await?;
            // Another node may have migrated while this one waited for the lock.
            let found = self.checked_version(&mut transaction).await?;
            self.apply(&mut transaction, found).await?;
            transaction.commit().await?;
        }
        Ok(())
    }

    /// Every table that any version has had, each after those that it refers to.
    pub fn tables(&self) -> impl DoubleEndedIterator<Item = &'static str> {
        let lines = self.0.iter().flat_map(|script| script.lines());
        let made = lines.filter_map(|line| line.strip_prefix("CREATE TABLE ")?.split(' ').next());
        ["schema_version"].into_iter().chain(made)
    }

    /// The version that the last script leads to.
    pub fn latest(&self) -> usize {
        self.0.len()
    }

    /// The database's version, provided that these very scripts led to it.
    pub async fn checked_version(&self, store: &mut Executor) -> Result<usize, StoreError> {
        let known = self.latest() as i64;
        let found = version(store).await?.ok_or(StoreError::Empty)?;
        if found > known {
            return Err(StoreError::Newer { found, known });
        }
        let found = usize::try_from(found).or(Err(InternalError::Damaged("schema")))?;
        checksums::verify(store, &self.0[..found]).await?;
        Ok(found)
    }

    async fn apply(&self, transaction: &mut Executor, after: usize) -> Result<()> {
        for (version, &script) in (1_i64..).zip(self.0).skip(after) {
            let script =
                if transaction.is_sqlite() { for_sqlite(script) } else { script.to_owned() };
            transaction.run_script(script).await?;
            if version == 2 {
                version_2::convert(transaction).await?;
            }
            let insert = sql("INSERT INTO schema_version (version) VALUES ($1)");
            insert.bind(version).run(transaction).await?;
        }
        checksums::record(transaction, self.0).await
    }
}

/// The database's version, or `None` if it holds no installation.
pub async fn version(store: &mut Executor) -> Result<Option<i64>> {
    let table = if store.is_sqlite() {
        sql("SELECT name FROM sqlite_schema WHERE name = 'schema_version'")
    } else {
        sql("SELECT tablename::text FROM pg_tables
             WHERE schemaname = current_schema() AND tablename = 'schema_version'")
    };
    if table.one(store).await?.is_none() {
        return Ok(None);
    }
    sql("SELECT version FROM schema_version ORDER BY version DESC LIMIT 1").value(store).await
}

/// A script in SQLite's spelling. A key becomes SQLite's row id only if its type is `INTEGER`.
fn for_sqlite(script: &str) -> String {
    script
        .replace("BIGINT", "INTEGER")
        .replace("BYTEA", "BLOB")
        .replace("/* clustered */", "WITHOUT ROWID")
}
