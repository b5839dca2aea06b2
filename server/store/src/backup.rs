//! Backups in the engines' own formats: a SQLite file, or an archive of `pg_dump`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use cardpass_system::files::{self, FileError};

use crate::database::{Engine, Store};
pub use crate::draft::{Draft, refuse_if_in_use};
use crate::error::{Result, StoreError};
use crate::in_service::is_in_service;
pub use crate::in_service::{last, note, set_in_service};
use crate::scratch::Scratch;
use crate::settings::StoreSettings;
use crate::{migrate, programs};

/// The tables whose rows a backup leaves out.
const LEFT_OUT: [&str; 2] = ["in_service", "key_handover"];
/// Which engine wrote a backup.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A SQLite database file.
    Sqlite,
    /// An archive of `pg_dump`.
    Postgres,
}

impl Format {
    /// Tells the format by the file's first bytes.
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let mut lead = Vec::new();
        let read = File::open(path).and_then(|file| file.take(16).read_to_end(&mut lead));
        read.map_err(FileError::at(path))?;
        if lead == b"SQLite format 3\0" {
            return Ok(Self::Sqlite);
        }
        if lead.starts_with(b"PGDMP") {
            return Ok(Self::Postgres);
        }
        let cause = "it is not what `cardpass backup` writes; if it is packed, unpack it";
        Err(FileError::at(path)(io::Error::other(cause)))
    }
}

impl Store {
    /// Writes the database, as it is at one instant, to a new file. Nothing waits for that.
    pub async fn back_up(&self, path: &Path) -> Result<(), StoreError> {
        if fs::symlink_metadata(path).is_ok() {
            let cause = io::Error::other("it exists already, and was left as it is");
            return Err(FileError::at(path)(cause).into());
        }
        let scratch = Scratch::beside(path).map_err(|error| error.about(path))?;
        let draft = scratch.file();
        match &self.0 {
            Engine::Sqlite(pools) => {
                let failed = |cause: sqlx::Error| FileError::at(path)(io::Error::other(cause));
                pools.copy_to(&draft, &LEFT_OUT).await.map_err(failed)?;
            }
            Engine::Postgres(servers) => programs::dump(servers, &draft, &LEFT_OUT).await?,
        }
        Ok(files::rename(&draft, path)?)
    }

    /// Opens and migrates a [`Draft`], which the settings name.
    pub async fn open_draft(settings: &StoreSettings) -> Result<Self, StoreError> {
        let store = Self::connect(settings, false).await?;
        migrate::BUILT_IN.upgrade(&store).await?;
        Ok(store)
    }

    /// Opens a database on PostgreSQL that is empty, or whose restore did not finish, and empties it.
    pub async fn open_vacant(settings: &StoreSettings) -> Result<Self, StoreError> {
        let store = Self::connect(settings, false).await?;
        let mut transaction = store.write().await?;
        if migrate::version(&mut transaction).await?.is_some() {
            if is_in_service(&mut transaction).await? {
                return Err(StoreError::Occupied);
            }
            let tables = migrate::BUILT_IN.tables().collect::<Vec<_>>().join(", ");
            transaction.run_script(format!("DROP TABLE IF EXISTS {tables}")).await?;
        }
        transaction.commit().await?;
        Ok(store)
    }

    /// Fills a vacant database from an archive, and migrates it.
    pub async fn load(&self, archive: &Path) -> Result<(), StoreError> {
        let Engine::Postgres(servers) = &self.0 else { unreachable!("only PostgreSQL is vacant") };
        programs::restore(servers, archive).await?;
        // An archive that the operator made with `pg_dump` still has the row of `in_service`.
        set_in_service(&mut self.read(), false).await?;
        migrate::BUILT_IN.upgrade(self).await?;
        Ok(self.analyse().await?)
    }
}
