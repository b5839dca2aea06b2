//! Opening the database of an installation, and creating a new one.

use std::path::PathBuf;

use cardpass_system::files;

use crate::database::Store;
use crate::error::{Result, StoreError};
use crate::executor::Executor;
use crate::id::generate_id;
use crate::in_service::is_in_service;
use crate::migrate::{BUILT_IN, Migrations, SUMMARIES};
use crate::settings::StoreSettings;

/// What opening a database with this build would do to it.
#[derive(Debug, serde::Serialize)]
pub struct Upgrade {
    /// The version that its schema has.
    pub from: usize,
    /// The version that it would get.
    pub to: usize,
    /// What each migration does, in their order.
    pub steps: Vec<&'static str>,
    /// The folder into which it would first be backed up, if it would.
    pub backup: Option<PathBuf>,
}

impl Store {
    /// Looks at a database without changing it. It fails where [`Store::open`] would refuse it.
    pub async fn plan_upgrade(settings: &StoreSettings) -> Result<Upgrade, StoreError> {
        let store = Self::connect(settings, false).await?;
        let found = store.version_in_service(&BUILT_IN).await;
        store.close().await;
        let from = found?;
        let steps = SUMMARIES[from..].to_vec();
        let is_backed_up = settings.upgrade_backup && !steps.is_empty();
        let backup = is_backed_up.then(|| backup_dir(settings));
        Ok(Upgrade { from, to: BUILT_IN.latest(), steps, backup })
    }

    async fn version_in_service(&self, migrations: &Migrations) -> Result<usize, StoreError> {
        let found = migrations.checked_version(&mut self.read()).await?;
        if !is_in_service(&mut self.read()).await? {
            return Err(StoreError::OutOfService);
        }
        Ok(found)
    }

    /// Opens an existing database. One of an earlier version is backed up, and then migrated.
    pub async fn open(settings: &StoreSettings) -> Result<Self, StoreError> {
        let store = Self::connect(settings, false).await?;
        if let Err(error) = store.upgrade_in_service(&BUILT_IN, settings).await {
            store.close().await;
            return Err(error);
        }
        Ok(store)
    }

    /// Makes the tables of a new database, in a transaction that the caller completes.
    pub async fn create(settings: &StoreSettings) -> Result<(Self, Executor), StoreError> {
        let store = Self::connect(settings, true).await?;
        let transaction = BUILT_IN.create(&store).await?;
        Ok((store, transaction))
    }

    /// Migrates a live database, after backing it up. A database that is itself a backup is refused.
    pub(crate) async fn upgrade_in_service(
        &self,
        migrations: &Migrations,
        settings: &StoreSettings,
    ) -> Result<(), StoreError> {
        let found = self.version_in_service(migrations).await?;
        if found == 1 {
            // That version left deleted rows readable in SQLite's free pages.
            self.drop_free_pages().await?;
        }
        if found == migrations.latest() || !settings.upgrade_backup {
            return migrations.upgrade(self).await;
        }

        let backup = self.back_up_before_upgrade(found, settings).await;
        let backup = backup.map_err(|cause| StoreError::NoBackup(cause.into()))?;
        tracing::info!("the database is migrated now, and was backed up to {}", backup.display());
        let outcome = migrations.upgrade(self).await;
        if outcome.is_err() {
            // Otherwise a service that keeps being restarted would fill the disk with backups.
            files::remove(&backup).ok();
        }
        outcome
    }

    async fn back_up_before_upgrade(
        &self,
        version: usize,
        settings: &StoreSettings,
    ) -> Result<PathBuf, StoreError> {
        let dir = backup_dir(settings);
        files::create_private_dir(&dir)?;
        let file = dir.join(format!("schema-{version}-{:016x}.backup", generate_id()));
        self.back_up(&file).await?;
        Ok(file)
    }
}

fn backup_dir(settings: &StoreSettings) -> PathBuf {
    settings.dir.join("backups")
}
