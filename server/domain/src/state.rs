//! One installation as a process sees it, and a moment's view of it.

use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cardpass_protocol::secret::random;
use cardpass_store::encryption::{MasterKey, Vault, VaultError};
use cardpass_store::{Executor, Result, Store, StoreError, sql};
use cardpass_system::clock::{Clock, Time};
use cardpass_system::files::FileError;
use tokio::sync::Notify;

use crate::config::Settings;
use crate::i18n::IssuerPages;
use crate::metrics::Metrics;
use crate::people::password::hashing::Hashers;

/// The settings, store, vault and clock of one installation. Clones share them.
#[derive(Clone)]
pub struct AppState(Arc<Parts>);

struct Parts {
    settings: Settings,
    store: Store,
    vault: Vault,
    clock: Arc<dyn Clock>,
    issuer_pages: IssuerPages,
    hashers: Hashers,
    mail_queued: Notify,
    metrics: Metrics,
    has_failed_commit: AtomicBool,
    doubts_clock: AtomicBool,
}

/// Why an installation did not open.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum OpenError {
    #[error(transparent)]
    Pages(#[from] FileError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Vault(#[from] VaultError),
}

impl AppState {
    /// Connects to the database, brings its schema up to date and opens the vault.
    pub async fn open(settings: Settings, clock: Arc<dyn Clock>) -> Result<Self, OpenError> {
        Ok(Self::open_with(settings, &[], clock).await?.0)
    }

    /// The same where the master key may be in one of `key_files`. Returns that key too.
    pub async fn open_with(
        settings: Settings,
        key_files: &[PathBuf],
        clock: Arc<dyn Clock>,
    ) -> Result<(Self, MasterKey), OpenError> {
        let store = Store::open(&settings.store).await?;
        Self::over(store, settings, key_files, clock).await
    }

    /// The same on a store that is open, and which is closed if this fails.
    pub async fn over(
        store: Store,
        settings: Settings,
        key_files: &[PathBuf],
        clock: Arc<dyn Clock>,
    ) -> Result<(Self, MasterKey), OpenError> {
        let opened = Vault::open(&mut store.read(), &settings.keys, key_files).await;
        let parts =
            opened.map_err(OpenError::from).and_then(|it| Ok((it, IssuerPages::read(&settings)?)));
        match parts {
            Ok(((vault, master), issuer_pages)) => {
                Ok((Self::of(settings, store, vault, issuer_pages, clock), master))
            }
            Err(error) => {
                store.close().await;
                Err(error)
            }
        }
    }

    /// Makes the tables and data keys of a new installation, in a transaction that the caller
    /// completes.
    pub async fn create(
        settings: Settings,
        master: &MasterKey,
        clock: Arc<dyn Clock>,
    ) -> Result<(Self, Connection), OpenError> {
        let issuer_pages = IssuerPages::read(&settings)?;
        let (store, mut transaction) = Store::create(&settings.store).await?;
        let vault = Vault::create(&mut transaction, master).await?;
        let app = Self::of(settings, store, vault, issuer_pages, clock);
        let conn = app.conn(transaction);
        Ok((app, conn))
    }

    fn of(
        settings: Settings,
        store: Store,
        vault: Vault,
        issuer_pages: IssuerPages,
        clock: Arc<dyn Clock>,
    ) -> Self {
        let (hashers, mail_queued) =
            (Hashers::new(settings.passwords.password_hashers as usize), Notify::new());
        let (metrics, has_failed_commit, doubts_clock) = Default::default();
        Self(Arc::new(Parts {
            settings,
            store,
            vault,
            clock,
            issuer_pages,
            hashers,
            mail_queued,
            metrics,
            has_failed_commit,
            doubts_clock,
        }))
    }

    /// A view for reading. Each statement sees what is committed when it runs.
    pub fn read(&self) -> Connection {
        self.conn(self.0.store.read())
    }

    /// A view in a transaction. Concepts change things through `audit::Change`, which wraps it.
    pub async fn write(&self) -> Result<Connection> {
        Ok(self.conn(self.0.store.write().await?))
    }

    /// A view through any connection to a database with the same keys.
    pub fn conn(&self, connection: Executor) -> Connection {
        Connection { app: self.clone(), connection, now: self.now(), mail_queued: false }
    }

    /// The present instant.
    pub fn now(&self) -> Time {
        self.0.clock.now()
    }

    /// Whether the clock has leapt, so that no step may be taken merely because its time has come.
    pub fn doubts_clock(&self) -> bool {
        self.0.doubts_clock.load(Ordering::SeqCst)
    }

    pub fn doubt_clock(&self, doubts: bool) {
        self.0.doubts_clock.store(doubts, Ordering::SeqCst);
    }

    /// The settings that it was opened with.
    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    /// Its database.
    pub fn store(&self) -> &Store {
        &self.0.store
    }

    /// Its keys.
    pub fn vault(&self) -> &Vault {
        &self.0.vault
    }

    /// Its languages and its own pages.
    pub fn issuer_pages(&self) -> &IssuerPages {
        &self.0.issuer_pages
    }

    /// Its turns at hashing passwords.
    pub fn hashers(&self) -> &Hashers {
        &self.0.hashers
    }

    /// Whether a commit has failed, as on a full disk, and no trial has worked since.
    pub fn has_failed_commit(&self) -> bool {
        self.0.has_failed_commit.load(Ordering::Relaxed)
    }

    /// Commits a change that means nothing. It is large, since a full disk that has no room for a
    /// code may still have some for one page.
    pub async fn try_commit(&self) -> Result<()> {
        let ballast = Vec::from_iter(std::iter::repeat_with(random::<1024>).take(128).flatten());
        let mut conn = self.write().await?;
        sql("UPDATE in_service SET ballast = $1").bind(ballast).run(&mut conn).await?;
        conn.commit().await.map(|()| self.0.has_failed_commit.store(false, Ordering::Relaxed))
    }

    /// What this process has counted.
    pub fn metrics(&self) -> &Metrics {
        &self.0.metrics
    }

    /// Returns once this process has committed new mail.
    pub async fn mail_queued(&self) {
        self.0.mail_queued.notified().await;
    }
}

/// A connection together with the one instant on which all work through it agrees.
pub struct Connection {
    app: AppState,
    connection: Executor,
    now: Time,
    pub(crate) mail_queued: bool,
}

impl Connection {
    /// When the view was opened.
    pub fn now(&self) -> Time {
        self.now
    }

    /// The installation's settings.
    pub fn settings(&self) -> &Settings {
        self.app.settings()
    }

    /// The installation's keys.
    pub fn vault(&self) -> &Vault {
        self.app.vault()
    }

    /// The installation's languages and its own pages.
    pub fn issuer_pages(&self) -> &IssuerPages {
        self.app.issuer_pages()
    }

    /// The installation that it is a view of.
    pub fn app(&self) -> &AppState {
        &self.app
    }

    /// A time as people are shown it.
    pub fn local(&self, time: Time) -> String {
        self.settings().issuer.time_zone.minute(time)
    }

    /// Makes the transaction durable. Dropping the view instead rolls it back.
    pub async fn commit(self) -> Result<()> {
        let has_failed = &self.app.0.has_failed_commit;
        self.connection
            .commit()
            .await
            .inspect_err(|_| has_failed.store(true, Ordering::Relaxed))?;
        if self.mail_queued {
            self.app.0.mail_queued.notify_one();
        }
        Ok(())
    }
}

impl Deref for Connection {
    type Target = Executor;

    fn deref(&self) -> &Executor {
        &self.connection
    }
}

impl DerefMut for Connection {
    fn deref_mut(&mut self) -> &mut Executor {
        &mut self.connection
    }
}
