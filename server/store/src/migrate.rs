//! The schema's versions. A released migration is never edited; a change is a new file.

use cardpass_system::files;

use crate::database::Store;
use crate::error::{Result, StoreError};
use crate::executor::{Executor, Lock};
use crate::query::sql;
use crate::settings::StoreSettings;
use crate::{backup, id, version_2};

pub const RELEASED: Migrations = Migrations(&[
    include_str!("../migrations/0001_first.sql"),
    include_str!("../migrations/0002_defaults.sql"),
]);

/// The scripts that lead to each version, from 1 on.
pub struct Migrations(&'static [&'static str]);

impl Migrations {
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

    /// Refuses a backup, and makes one before it migrates.
    pub async fn upgrade_in_service(
        &self,
        store: &Store,
        settings: &StoreSettings,
    ) -> Result<(), StoreError> {
        let found = self.known_version(&mut store.read()).await?;
        if !backup::is_in_service(&mut store.read()).await? {
            return Err(StoreError::OutOfService);
        }
        if found == 1 {
            // That version left deleted rows readable in SQLite's free pages.
            store.drop_free_pages().await?;
        }
        if found < self.0.len() && settings.upgrade_backup {
            let dir = settings.dir.join("backups");
            let file = dir.join(format!("schema-{found}-{:016x}.backup", id::generate_id()));
            let made = async {
                files::create_private_dir(&dir)?;
                store.back_up(&file).await
            };
            made.await.map_err(|cause| StoreError::NoBackup(cause.into()))?;
            tracing::info!("the database is migrated now, and was backed up to {}", file.display());
            // Otherwise a service that is restarted would fill the disk with them.
            return self.upgrade(store).await.inspect_err(|_| drop(files::remove(&file)));
        }
        self.upgrade(store).await
    }

    /// All steps commit together, or none does.
    pub async fn upgrade(&self, store: &Store) -> Result<(), StoreError> {
        if self.known_version(&mut store.read()).await? < self.0.len() {
            let mut transaction = store.write().await?;
            transaction.lock(Lock::Schema).await?;
            // Another node may have migrated while this one waited for the lock.
            let found = self.known_version(&mut transaction).await?;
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

    async fn known_version(&self, store: &mut Executor) -> Result<usize, StoreError> {
        let known = self.0.len() as i64;
        match version(store).await? {
            None => Err(StoreError::Empty),
            Some(found) if found > known => Err(StoreError::Newer { found, known }),
            Some(found) => Ok(found as usize),
        }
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
        Ok(())
    }
}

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

/// Only a key spelt `INTEGER` becomes SQLite's row id.
fn for_sqlite(script: &str) -> String {
    script
        .replace("BIGINT", "INTEGER")
        .replace("BYTEA", "BLOB")
        .replace("/* clustered */", "WITHOUT ROWID")
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEXT: &str = "CREATE TABLE later (id BIGINT)";
    const LATER: Migrations = Migrations(&[RELEASED.0[0], RELEASED.0[1], NEXT]);
    const BROKEN: Migrations = Migrations(&[RELEASED.0[0], RELEASED.0[1], NEXT, "CREATE TABLE"]);

    fn on_sqlite(file: &std::path::Path) -> StoreSettings {
        StoreSettings {
            dir: file.parent().unwrap().to_owned(),
            database: format!("sqlite:{}", file.display()).parse().unwrap(),
            database_standbys: Vec::new(),
            upgrade_backup: true,
        }
    }

    #[tokio::test]
    async fn an_upgrade_needs_its_backup_and_is_whole_or_not_at_all() {
        let dir = tempfile::tempdir().unwrap();
        let settings = on_sqlite(&dir.path().join("cardpass.db"));
        let (store, transaction) = Store::create(&settings).await.unwrap();
        transaction.commit().await.unwrap();
        let found = async |store: &Store| version(&mut store.read()).await.unwrap().unwrap();

        let backups = dir.path().join("backups");
        std::fs::write(&backups, "in the way").unwrap();
        let refusal = LATER.upgrade_in_service(&store, &settings).await.unwrap_err();
        assert!(matches!(refusal, StoreError::NoBackup(_)), "{refusal}");
        std::fs::remove_file(&backups).unwrap();
        BROKEN.upgrade_in_service(&store, &settings).await.unwrap_err();
        assert_eq!(found(&store).await, 2);

        for _ in 0..2 {
            LATER.upgrade_in_service(&store, &settings).await.unwrap();
        }
        assert_eq!(found(&store).await, 3);
        let [made] = &Vec::from_iter(backups.read_dir().unwrap())[..] else { panic!() };
        let backup = on_sqlite(&made.as_ref().unwrap().path());
        assert_eq!(found(&Store::connect(&backup, false).await.unwrap()).await, 2);
        assert!(matches!(Store::open(&backup).await, Err(StoreError::OutOfService)));
        assert!(matches!(
            Store::open(&settings).await,
            Err(StoreError::Newer { found: 3, known: 2 })
        ));
    }
}
