//! An open installation, and connections to its database.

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
        let (app, _master) = Self::open_with(settings, &[], clock).await?;
        Ok(app)
    }

    /// Like [`AppState::open`], but also looks for the master key in `key_files`, and returns it.
    pub async fn open_with(
        settings: Settings,
        key_files: &[PathBuf],
        clock: Arc<dyn Clock>,
    ) -> Result<(Self, MasterKey), OpenError> {
        let store = Store::open(&settings.store).await?;
        Self::over(store, settings, key_files, clock).await
    }

    /// Like [`AppState::open_with`], on a store that is already open. A failure closes the store.
    pub async fn over(
        store: Store,
        settings: Settings,
        key_files: &[PathBuf],
        clock: Arc<dyn Clock>,
    ) -> Result<(Self, MasterKey), OpenError> {
        let opened = async {
            let (vault, master) = Vault::open(&mut store.read(), &settings.keys, key_files).await?;
            let issuer_pages = IssuerPages::read(&settings)?;
            Ok::<_, OpenError>((vault, master, issuer_pages))
        };
        match opened.await {
            Ok((vault, master, issuer_pages)) => {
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
        let hashers = Hashers::new(settings.passwords.password_hashers as usize);
        Self(Arc::new(Parts {
            settings,
            store,
            vault,
            clock,
            issuer_pages,
            hashers,
            mail_queued: Notify::new(),
            metrics: Metrics::default(),
            has_failed_commit: AtomicBool::new(false),
            doubts_clock: AtomicBool::new(false),
        }))
    }

    /// A connection for reading. Each statement sees what is committed when it runs.
    pub fn read(&self) -> Connection {
        self.conn(self.0.store.read())
    }

    /// Begins a transaction. One that records audit events is begun as an `audit::Change` instead.
    pub async fn write(&self) -> Result<Connection> {
        Ok(self.conn(self.0.store.write().await?))
    }

    /// Wraps any connection to a database that has the same keys.
    pub fn conn(&self, executor: Executor) -> Connection {
        let now = self.now();
        Connection { app: self.clone(), executor, now, mail_queued: false, paces_mail: false }
    }

    /// The present instant.
    pub fn now(&self) -> Time {
        self.0.clock.now()
    }

    /// Whether the clock has jumped. While it has, nothing may be done only because it is due.
    pub fn doubts_clock(&self) -> bool {
        self.0.doubts_clock.load(Ordering::SeqCst)
    }

    /// Sets what [`AppState::doubts_clock`] answers.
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

    /// Its password hashers.
    pub(crate) fn hashers(&self) -> &Hashers {
        &self.0.hashers
    }

    /// Whether a commit has failed, as on a full disk, and no [`AppState::try_commit`] has worked since.
    pub fn has_failed_commit(&self) -> bool {
        self.0.has_failed_commit.load(Ordering::Relaxed)
    }

    /// Tests whether commits work, by writing meaningless bytes. It writes many, since a disk that
    /// is too full to record a code may still take one page.
    pub async fn try_commit(&self) -> Result<()> {
        let ballast: Vec<u8> = std::iter::repeat_with(random::<1024>).take(128).flatten().collect();
        let mut conn = self.write().await?;
        sql("UPDATE in_service SET ballast = $1").bind(ballast).run(&mut conn).await?;
        conn.commit().await?;
        self.0.has_failed_commit.store(false, Ordering::Relaxed);
        Ok(())
    }

    /// What this process has counted.
    pub fn metrics(&self) -> &Metrics {
        &self.0.metrics
    }

    /// Returns once this process has committed new mail.
    pub(crate) async fn mail_queued(&self) {
        self.0.mail_queued.notified().await;
    }
}

/// A connection together with the one instant on which all work through it agrees.
pub struct Connection {
    app: AppState,
    executor: Executor,
    now: Time,
    /// Whether the commit should wake the mail worker.
    pub(crate) mail_queued: bool,
    /// See [`Connection::pace_mail`].
    pub(crate) paces_mail: bool,
}

impl Connection {
    /// When the connection was opened.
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

    /// The installation that it belongs to.
    pub fn app(&self) -> &AppState {
        &self.app
    }

    /// Has the notices that are queued through it wait for their turn, as those of an action in
    /// bulk must. See [`bulk_mail`](crate::bulk_mail).
    pub fn pace_mail(&mut self) {
        self.paces_mail = true;
    }

    /// A time in the issuer's zone, for a message to word.
    pub fn local(&self, time: Time) -> jiff::ZonedDateTime {
        self.settings().issuer.time_zone.at(time)
    }

    /// Makes the transaction durable. Dropping the connection instead rolls it back.
    pub async fn commit(self) -> Result<()> {
        if let Err(error) = self.executor.commit().await {
            self.app.0.has_failed_commit.store(true, Ordering::Relaxed);
            return Err(error);
        }
        if self.mail_queued {
            self.app.0.mail_queued.notify_one();
        }
        Ok(())
    }
}

impl Deref for Connection {
    type Target = Executor;

    fn deref(&self) -> &Executor {
        &self.executor
    }
}

impl DerefMut for Connection {
    fn deref_mut(&mut self) -> &mut Executor {
        &mut self.executor
    }
}
