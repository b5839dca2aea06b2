//! Going back to a backup, without bringing back what was taken away since.
//!
//! A backup is out of service, and only the last transaction here changes that. So a restore that
//! is cut off leaves nothing that a server would start on, and can be repeated.

mod changes;
mod later;
mod lost_phones;
mod reapply;
mod settle;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use cardpass_domain::audit::{self, Actor, Change, Event, Flaw, Kind};
use cardpass_domain::config::{Settings, SettingsError};
use cardpass_domain::{AppState, OpenError};
use cardpass_store::backup::{self, Draft, Format};
use cardpass_store::encryption::{MasterKey, VaultError, data_keys};
use cardpass_store::{InternalError, Store, StoreError, named};
use cardpass_system::clock::{Clock, Time};
use cardpass_system::files::FileError;

pub use lost_phones::LostPhones;

use super::clock;
use later::Later;

/// A restore to be made.
#[derive(Debug, Clone)]
pub struct Restore {
    /// What `backup` wrote.
    pub backup: PathBuf,
    /// Audit exports with the events after it, in their order.
    pub exports: Vec<PathBuf>,
    /// The file of the master key that it was made under, if that has been replaced.
    pub old_key: Option<PathBuf>,
    /// What becomes of all that was deleted, disabled or removed after it.
    pub choice: Choice,
}

named! {
    /// What becomes of all that was deleted, disabled or removed after a backup.
    pub enum Choice {
        /// It is so again, as far as the later events tell. Without any, nothing is restored.
        Reapply = "reapply",
        /// The same, and every phone is suspended, every party disabled and every right removed.
        LockDown = "lock_down",
        /// It comes back.
        Revive = "revive",
    }
}

/// What a restore did.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Restored {
    /// The time of the backup's last event.
    pub backup_at: Time,
    /// The time of the last event after it that is known. Nothing later was reapplied.
    pub known_until: Time,
    /// How many of those were joined to the log.
    pub later_events: i64,
    /// What was done because of them, and how often.
    pub reapplied: BTreeMap<&'static str, u64>,
    /// How many gave something that is now lost, by their kind.
    pub lost: BTreeMap<&'static str, u64>,
    /// Whose phones are among that.
    pub lost_phones: Vec<LostPhones>,
    /// Whether the log of the database that was there before was read to its end.
    pub has_read_previous: bool,
    /// Where the SQLite database that was there before lies now.
    pub previous_database: Option<PathBuf>,
}

/// Why nothing was restored.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum RestoreError {
    #[error(
        "nothing was restored: phones that were deleted, parties that were disabled and rights \
         that were removed after the backup would come back. Give a later audit export with \
         --audit FILE, or choose --lock-down or --accept-revival"
    )]
    Undecided,
    #[error("the backup is from PostgreSQL, but the setting database names SQLite")]
    OtherEngine,
    #[error(
        "the database still holds an installation, which was left as it is. Export its log with \
         `cardpass audit export`, make an empty database, and name that in the setting database"
    )]
    Occupied,
    #[error(
        "the backup is under the master key {0}, so it is from before a rotation or from another \
         installation; name that key's file with --old-key"
    )]
    OtherKey(String),
    #[error("{}: {flaw}", path.display())]
    Unsound { path: PathBuf, flaw: Flaw },
    #[error("{} does not continue the backup's log from its event {event}", path.display())]
    NotLater { path: PathBuf, event: i64 },
    #[error(transparent)]
    Open(OpenError),
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl Restore {
    /// One that takes the later events from the present database.
    pub fn new(backup: PathBuf) -> Self {
        Self { backup, exports: Vec::new(), old_key: None, choice: Choice::Reapply }
    }

    /// Makes the backup the database that the settings name.
    pub async fn run(
        &self,
        settings: Settings,
        actor: Actor,
        clock: Arc<dyn Clock>,
    ) -> Result<Restored, RestoreError> {
        let _turn = super::take_turn(&settings)?;
        let (format, file) = (Format::of(&self.backup)?, settings.store.sqlite_file());
        let job = Job { restore: self, settings: &settings, actor, clock };
        match (&file, format) {
            (Some(_), Format::Postgres) => Err(RestoreError::OtherEngine),
            (Some(file), Format::Sqlite) => {
                backup::refuse_if_in_use(file).await?;
                let draft = Draft::copy_of(&self.backup, file).await?;
                let mut restored = job.in_draft(&draft, None).await?;
                let end = format!(".before-restore-{}", job.clock.now().0);
                restored.previous_database = draft.replace(file, &end).await?;
                Ok(restored)
            }
            (None, _) => {
                let store = Store::open_vacant(&settings.store).await?;
                if self.exports.is_empty() && self.choice == Choice::Reapply {
                    return Err(RestoreError::Undecided);
                } else if format == Format::Sqlite {
                    let draft =
                        Draft::copy_of(&self.backup, &settings.path("backup".as_ref())).await?;
                    return job.in_draft(&draft, Some(store)).await;
                }
                store.load(&self.backup).await?;
                job.in_store(store, settings.clone(), None).await
            }
        }
    }
}

struct Job<'a> {
    restore: &'a Restore,
    settings: &'a Settings,
    actor: Actor,
    clock: Arc<dyn Clock>,
}

impl Job<'_> {
    async fn in_draft(
        &self,
        draft: &Draft,
        then_to: Option<Store>,
    ) -> Result<Restored, RestoreError> {
        let settings = self.settings.on_sqlite(draft.path())?;
        self.in_store(Store::open_draft(&settings.store).await?, settings, then_to).await
    }

    async fn in_store(
        &self,
        store: Store,
        settings: Settings,
        then_to: Option<Store>,
    ) -> Result<Restored, RestoreError> {
        let keys = self.restore.old_key.as_slice();
        let (app, master) = AppState::over(store, settings, keys, self.clock.clone()).await?;
        let done = async {
            let restored = self.put_in_service(&app, &master).await?;
            if let Some(to) = then_to {
                app.store().transfer(&to).await?.0.commit().await?;
                to.analyse().await?;
                to.close().await;
            }
            Ok(restored)
        };
        let restored = done.await;
        app.store().close().await;
        restored
    }

    async fn put_in_service(
        &self,
        app: &AppState,
        master: &MasterKey,
    ) -> Result<Restored, RestoreError> {
        let choice = self.restore.choice;
        // A copy that the engine's own tools made is in service from the start.
        let mut conn = app.write().await?;
        backup::set_in_service(&mut conn, false).await?;
        let (event, backup_at) = audit::last(&mut conn).await?;
        conn.commit().await?;

        let mut later = Later::begin(app).await?;
        for path in &self.restore.exports {
            later.read_export(path).await?;
        }
        let has_present = later.read_present(self.settings).await?;
        let changes = later.finish().await?;
        let (through, known_until) = audit::last(&mut app.read()).await?;
        // A log that merely ends where the backup does tells nothing of the time after it.
        if through == event && !has_present && choice == Choice::Reapply {
            return Err(RestoreError::Undecided);
        }
        let reapplied = match choice {
            Choice::Revive => BTreeMap::new(),
            _ => reapply::reapply(&changes, app, &self.actor).await?,
        };

        let mut change = Change::begin(app, self.actor.clone()).await?;
        let current = match MasterKey::given(&self.settings.keys)? {
            None if master.to_text().is_some() => {
                Some(MasterKey::generate_on_token(&self.settings.keys)?)
            }
            given => given,
        };
        if let Some(current) = current {
            data_keys::rewrap(&mut change, master, &current).await?;
        }
        let lost = changes.lost();
        if self.restore.old_key.is_some() || lost.contains_key(Kind::MasterKeyReplaced.name()) {
            data_keys::unsettle(&mut change).await?;
        }
        if choice == Choice::LockDown {
            settle::lock_down(&mut change).await?;
        }
        settle::end_what_was_under_way(&mut change).await?;
        let lost_phones = lost_phones::announce(&mut change, &changes).await?;
        clock::confirm(&mut change).await?;
        backup::set_in_service(&mut change, true).await?;
        let record = Event::new(Kind::BackupRestored).with("event", event).with("through", through);
        change.record(
            record.with("choice", choice).with("reapplied", reapplied.values().sum::<u64>()),
        );
        change.commit().await?;
        Ok(Restored {
            backup_at,
            known_until,
            later_events: through - event,
            reapplied,
            lost,
            lost_phones,
            has_read_previous: has_present,
            previous_database: None,
        })
    }
}

impl From<OpenError> for RestoreError {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Store(StoreError::Occupied) => Self::Occupied,
            OpenError::Vault(VaultError::WrongKey { wanted, .. })
                if !MasterKey::is_on_token(&wanted) =>
            {
                Self::OtherKey(wanted)
            }
            other => Self::Open(other),
        }
    }
}

impl From<StoreError> for RestoreError {
    fn from(error: StoreError) -> Self {
        OpenError::from(error).into()
    }
}

impl From<VaultError> for RestoreError {
    fn from(error: VaultError) -> Self {
        OpenError::from(error).into()
    }
}
