//! A running node: its listeners and its background jobs.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_domain::audit::{CheckpointSink, SinkError};
use cardpass_domain::mail::{MailWorker, WorkerError};
use cardpass_domain::verification::Verifier;
use cardpass_handlers::ServeError;
use cardpass_handlers::listener::{Listeners, ServerCertificate, TlsError};
use tokio_util::sync::{CancellationToken, DropGuard};
use tokio_util::task::TaskTracker;

use crate::jobs;

/// How long a shutdown waits for the requests and the mail under way.
const SHUTDOWN_LIMIT: Duration = Duration::from_secs(25);

/// A node that serves until it is stopped or dropped.
pub struct Server {
    tasks: TaskTracker,
    stop: DropGuard,
    certificate: Arc<ServerCertificate>,
}

/// Why a node did not start.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum StartError {
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error(transparent)]
    MailWorker(#[from] WorkerError),
    #[error(transparent)]
    CheckpointSink(#[from] SinkError),
    #[error(transparent)]
    Serve(#[from] ServeError),
    #[error("the thread that verifies codes cannot be started: {0}")]
    VerifierThread(io::Error),
}

impl Server {
    /// Starts serving on the present tokio runtime.
    pub fn start(app: &AppState, listeners: Listeners) -> Result<Self, StartError> {
        let certificate = Arc::new(ServerCertificate::read(app.settings())?);
        certificate.log_doubts(app);
        let worker = MailWorker::new(app.clone())?;
        let sink = CheckpointSink::of(app.settings())?;

        let tasks = TaskTracker::new();
        let stop = CancellationToken::new();
        // If a later step fails, dropping this stops what has been started.
        let server = Self {
            tasks: tasks.clone(),
            stop: stop.clone().drop_guard(),
            certificate: certificate.clone(),
        };
        let (verifier, verifying) = Verifier::new(app.clone());
        cardpass_handlers::serve(app, listeners, certificate, verifier, &tasks, &stop)?;

        // The verifier ends after the last connection, and the last checkpoint comes after that.
        let verified = CancellationToken::new();
        tasks.spawn(jobs::audit::sign(app.clone(), sink, verified.clone()));
        spawn_verifier(app, &tasks, async move {
            let _ended = verified.drop_guard();
            verifying.await;
        })?;

        tasks.spawn(jobs::database::upkeep(app.clone(), stop.clone()));
        tasks.spawn(jobs::audit::prune(app.clone(), stop.clone()));
        tasks.spawn(jobs::database::follow_primary(app.clone(), stop.clone()));
        tasks.spawn(jobs::database::follow_keys(app.clone(), stop.clone()));
        tasks.spawn(jobs::mail::deliver_mail(worker, stop.clone()));
        tasks.spawn(jobs::mail::pace_bulk_mail(app.clone(), stop.clone()));
        tasks.spawn(jobs::logouts::send_notices(app.clone(), stop.clone()));
        tasks.spawn(jobs::expiry::purge_expired(app.clone(), stop.clone()));
        tasks.spawn(jobs::imports::finish_imports(app.clone(), stop.clone()));
        tasks.spawn(jobs::lifecycle::follow_calendar(app.clone(), stop.clone()));
        tasks.spawn(jobs::crls::watch_files(app.clone(), stop.clone()));
        tasks.spawn(jobs::crls::fetch(app.clone(), stop.clone()));
        tasks.spawn(jobs::ldap::sync(app.clone(), stop.clone()));
        tasks.spawn(jobs::cards::follow(app.clone(), stop));
        Ok(server)
    }

    /// Reads the TLS certificate again now, as it does by itself every few seconds.
    pub fn reload(&self) {
        self.certificate.reload();
    }

    /// Takes no more connections, and finishes what was begun.
    pub async fn stop(self) {
        drop(self.stop);
        self.tasks.close();
        if tokio::time::timeout(SHUTDOWN_LIMIT, self.tasks.wait()).await.is_err() {
            tracing::warn!("{} tasks were cut off by the shutdown", self.tasks.len());
        }
    }
}

/// On SQLite the verifier gets a thread of its own. A batch talks to SQLite's thread a dozen times,
/// and among the connections' tasks it would wait its turn after each, with the one writer idle.
fn spawn_verifier(
    app: &AppState,
    tasks: &TaskTracker,
    verifying: impl Future<Output = ()> + Send + 'static,
) -> Result<(), StartError> {
    if app.settings().store.sqlite_file().is_none() {
        tasks.spawn(verifying);
        return Ok(());
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .map_err(StartError::VerifierThread)?;
    tasks.spawn_blocking(move || runtime.block_on(verifying));
    Ok(())
}
