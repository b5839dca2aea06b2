//! Backups in the engines' own formats: a SQLite file, or an archive of `pg_dump`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use cardpass_system::clock::Time;
use cardpass_system::files::{self, FileError};

use crate::database::{Engine, Store};
use crate::error::{Result, StoreError};
use crate::executor::Executor;
use crate::query::sql;
use crate::scratch::Scratch;
use crate::settings::StoreSettings;
use crate::{migrate, programs, sqlite};

/// The tables whose rows a backup leaves out.
const LEFT_OUT: [&str; 2] = ["in_service", "key_handover"];
/// What SQLite keeps beside a database.
const COMPANIONS: [&str; 3] = ["-wal", "-shm", "-journal"];

/// Which engine wrote a backup.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Format {
    Sqlite,
    Postgres,
}

impl Format {
    /// By the file's first bytes.
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let mut lead = Vec::new();
        let read = File::open(path).and_then(|file| file.take(16).read_to_end(&mut lead));
        let format = read.and_then(|_| match &lead[..] {
            b"SQLite format 3\0" => Ok(Self::Sqlite),
            [b'P', b'G', b'D', b'M', b'P', ..] => Ok(Self::Postgres),
            _ => Err(io::Error::other(
                "it is not what `cardpass backup` writes; if it is packed, unpack it",
            )),
        });
        format.map_err(FileError::at(path))
    }
}

/// A SQLite file on its way to another name. Dropping it removes what has not got there.
pub struct Draft(PathBuf);

impl Draft {
    /// An empty, private file, in place of any that a killed command has left.
    fn beside(path: &Path, end: &str) -> Result<Self, FileError> {
        let draft = Self(files::beside(path, end));
        draft.clear()?;
        files::create_private(&draft.0, &[]).map(|()| draft)
    }

    /// A copy of a backup from SQLite, beside `path`.
    pub async fn copy_of(backup: &Path, path: &Path) -> Result<Self, StoreError> {
        let draft = Self::beside(path, ".restoring")?;
        let mut from = File::open(backup).map_err(FileError::at(backup))?;
        let copied = File::options().write(true).open(&draft.0).and_then(|mut to| {
            io::copy(&mut from, &mut to)?;
            to.sync_all()
        });
        copied.map_err(FileError::at(&draft.0))?;
        let damaged =
            |cause| FileError::at(backup)(io::Error::other(format!("it is damaged: {cause}")));
        sqlite::check(&draft.0).await.map_err(damaged)?;
        Ok(draft)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Makes it the database at `path`, once its store is closed. The one that was there gets
    /// `end` added to its name, which is returned.
    pub async fn replace(self, path: &Path, end: &str) -> Result<Option<PathBuf>, StoreError> {
        refuse_if_in_use(&self.0).await?;
        refuse_if_in_use(path).await?;
        if files::beside(&self.0, "-wal").exists() {
            return Err(FileError::at(&self.0)(io::Error::other(
                "it was not written whole; is the disk full?",
            ))
            .into());
        }
        let aside = files::beside(path, end);
        // With a second name, there is no moment without a database.
        let is_linked = fs::hard_link(path, &aside).is_ok();
        for end in [""].into_iter().chain(COMPANIONS).skip(is_linked.into()) {
            if files::beside(path, end).exists() {
                files::rename(&files::beside(path, end), &files::beside(&aside, end))?;
            }
        }
        files::rename(&self.0, path)?;
        Ok(aside.exists().then_some(aside))
    }

    fn clear(&self) -> Result<(), FileError> {
        COMPANIONS
            .into_iter()
            .chain([""])
            .try_for_each(|end| files::remove(&files::beside(&self.0, end)))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.clear().ok();
    }
}

/// Fails if anybody has this SQLite database open. Otherwise its log is now part of its file.
pub async fn refuse_if_in_use(path: &Path) -> Result<(), StoreError> {
    if sqlite::is_in_use(path).await { Err(StoreError::InUse) } else { Ok(()) }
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
        migrate::RELEASED.upgrade(&store).await.map(|()| store)
    }

    /// Opens a database on PostgreSQL that is empty, or whose restore did not finish, and empties it.
    pub async fn open_vacant(settings: &StoreSettings) -> Result<Self, StoreError> {
        let store = Self::connect(settings, false).await?;
        let mut transaction = store.write().await?;
        if migrate::version(&mut transaction).await?.is_some() {
            if is_in_service(&mut transaction).await? {
                return Err(StoreError::Occupied);
            }
            let tables = Vec::from_iter(migrate::RELEASED.tables()).join(", ");
            transaction.run_script(format!("DROP TABLE IF EXISTS {tables}")).await?;
        }
        transaction.commit().await?;
        Ok(store)
    }

    /// Fills a vacant database from an archive, and migrates it.
    pub async fn load(&self, archive: &Path) -> Result<(), StoreError> {
        let Engine::Postgres(servers) = &self.0 else { unreachable!("only PostgreSQL is vacant") };
        programs::restore(servers, archive).await?;
        // An archive that `pg_dump` made by itself has the row.
        set_in_service(&mut self.read(), false).await?;
        migrate::RELEASED.upgrade(self).await?;
        Ok(self.analyse().await?)
    }
}

pub(crate) async fn is_in_service(store: &mut Executor) -> Result<bool> {
    Ok(sql("SELECT backed_up_at FROM in_service").one(store).await?.is_some())
}

/// Lets servers and commands open the database, or keeps them from it.
pub async fn set_in_service(store: &mut Executor, is_in_service: bool) -> Result<()> {
    sql("DELETE FROM in_service").run(store).await?;
    if is_in_service {
        sql("INSERT INTO in_service (backed_up_at) VALUES (NULL)").run(store).await?;
    }
    Ok(())
}

/// When `cardpass backup` last succeeded.
pub async fn last(store: &mut Executor) -> Result<Option<Time>> {
    sql("SELECT backed_up_at FROM in_service").value(store).await
}

pub async fn note(store: &mut Executor, at: Time) -> Result<()> {
    sql("UPDATE in_service SET backed_up_at = $1").bind(at).run(store).await.map(drop)
}
