//! Restoring a backup, and applying again the deletions and revocations that came after it.
//!
//! A backup is out of service, and only the last transaction here changes that. So a restore that
//! is cut off leaves nothing that a server would start on, and can be repeated.

mod changes;
mod effect;
mod error;
mod later;
mod losses;
mod lost_phones;
mod reapply;
mod settle;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cardpass_domain::AppState;
use cardpass_domain::audit::restorable::BackupRestored;
use cardpass_domain::audit::{self, Actor, Change, Kind};
use cardpass_domain::config::Settings;
use cardpass_store::Store;
use cardpass_store::backup::{self, Draft, Format};
use cardpass_store::encryption::{MasterKey, data_keys};
use cardpass_system::clock::{Clock, Time};

pub use cardpass_domain::audit::restorable::RestoreChoice as Choice;
pub use error::RestoreError;
pub use lost_phones::LostPhones;

use super::{clock, data_dir};
use later::LaterEvents;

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
    /// The people whose phones are lost.
    pub lost_phones: Vec<LostPhones>,
    /// Whether the log of the database that was there before was read to its end.
    pub has_read_previous: bool,
    /// Where the SQLite database that was there before lies now.
    pub previous_database: Option<PathBuf>,
}

impl Restore {
    /// A restore that takes the later events from the present database.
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
        let _lock = data_dir::lock(&settings)?;
        let format = Format::of(&self.backup)?;
        let job = Job { restore: self, settings: &settings, actor, clock };
        match settings.store.sqlite_file() {
            Some(file) => job.onto_sqlite(format, &file).await,
            None => job.onto_postgres(format).await,
        }
    }
}

/// A restore that is under way.
struct Job<'a> {
    restore: &'a Restore,
    settings: &'a Settings,
    actor: Actor,
    clock: Arc<dyn Clock>,
}

impl Job<'_> {
    async fn onto_sqlite(&self, format: Format, file: &Path) -> Result<Restored, RestoreError> {
        if format == Format::Postgres {
            return Err(RestoreError::OtherEngine);
        }
        backup::refuse_if_in_use(file).await?;
        let draft = Draft::copy_of(&self.restore.backup, file).await?;
        let mut restored = self.in_draft(&draft, None).await?;
        let suffix = format!(".before-restore-{}", self.clock.now().0);
        restored.previous_database = draft.replace(file, &suffix).await?;
        Ok(restored)
    }

    async fn onto_postgres(&self, format: Format) -> Result<Restored, RestoreError> {
        let Restore { backup, exports, choice, .. } = self.restore;
        let store = Store::open_vacant(&self.settings.store).await?;
        if exports.is_empty() && *choice == Choice::Reapply {
            return Err(RestoreError::Undecided);
        }
        if format == Format::Sqlite {
            let draft = Draft::copy_of(backup, &self.settings.path("backup".as_ref())).await?;
            return self.in_draft(&draft, Some(store)).await;
        }
        store.load(backup).await?;
        self.in_store(store, self.settings.clone(), None).await
    }

    /// Restores within a copy of a backup from SQLite.
    async fn in_draft(
        &self,
        draft: &Draft,
        transfer_to: Option<Store>,
    ) -> Result<Restored, RestoreError> {
        let settings = self.settings.on_sqlite(draft.path())?;
        let store = Store::open_draft(&settings.store).await?;
        self.in_store(store, settings, transfer_to).await
    }

    /// Restores within `store`, which holds the backup, and closes it.
    async fn in_store(
        &self,
        store: Store,
        settings: Settings,
        transfer_to: Option<Store>,
    ) -> Result<Restored, RestoreError> {
        let keys = self.restore.old_key.as_slice();
        let (app, master) = AppState::over(store, settings, keys, self.clock.clone()).await?;
        let restoring = async {
            let restored = self.put_in_service(&app, &master).await?;
            if let Some(target) = transfer_to {
                let (transaction, _) = app.store().transfer(&target).await?;
                transaction.commit().await?;
                target.analyse().await?;
                target.close().await;
            }
            Ok(restored)
        };
        let restored = restoring.await;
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
        let (backup_event, backup_at) = audit::last(&mut conn).await?;
        conn.commit().await?;

        let mut later = LaterEvents::begin(app).await?;
        for path in &self.restore.exports {
            later.read_export(path).await?;
        }
        let has_present = later.read_present(self.settings).await?;
        let changes = later.finish().await?;
        let (through, known_until) = audit::last(&mut app.read()).await?;
        // A log that merely ends where the backup does tells nothing of the time after it.
        if through == backup_event && !has_present && choice == Choice::Reapply {
            return Err(RestoreError::Undecided);
        }
        let reapplied = match choice {
            Choice::Revive => BTreeMap::new(),
            Choice::Reapply | Choice::LockDown => {
                reapply::reapply(&changes, app, &self.actor).await?
            }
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
        let lost = changes.losses.counts();
        if self.restore.old_key.is_some() || lost.contains_key(Kind::MasterKeyReplaced.name()) {
            data_keys::unsettle(&mut change).await?;
        }
        if choice == Choice::LockDown {
            settle::lock_down(&mut change).await?;
        }
        settle::end_what_was_under_way(&mut change).await?;
        let lost_phones = lost_phones::announce(&mut change, &changes.losses).await?;
        clock::confirm(&mut change).await?;
        backup::set_in_service(&mut change, true).await?;
        let event =
            BackupRestored { backup_event, through, choice, reapplied: reapplied.values().sum() };
        change.record(event.into());
        change.commit().await?;
        Ok(Restored {
            backup_at,
            known_until,
            later_events: through - backup_event,
            reapplied,
            lost,
            lost_phones,
            has_read_previous: has_present,
            previous_database: None,
        })
    }
}
