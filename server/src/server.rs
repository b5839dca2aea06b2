//! A running node: its listeners, its doors and its jobs.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use cardpass_domain::AppState;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::audit::{CheckpointSink, SinkError};
use cardpass_domain::credentials::activation::NextStage;
use cardpass_domain::long_poll::{PollSlots, Watcher};
use cardpass_domain::mail::{MailWorker, WorkerError};
use cardpass_domain::verification::Verifier;
use cardpass_handlers::listener::{self, Door, Doors, Listeners, ServerCertificate, TlsError};
use cardpass_handlers::party_auth::Callers;
use cardpass_handlers::{
    api, app_links, card_port, health, metrics, office, oidc, phone_api, portal, privacyidea,
    radius, scim, web_app,
};
use tokio::net::{TcpListener, UdpSocket};
use tokio_util::sync::{CancellationToken, DropGuard};
use tokio_util::task::TaskTracker;

use crate::jobs;

/// How long a shutdown waits for the requests and the mail under way.
const SHUTDOWN_LIMIT: Duration = Duration::from_secs(25);

/// A node that serves until it is stopped or dropped.
pub struct Server {
    tasks: TaskTracker,
    stop: DropGuard,
    identity: Arc<ServerCertificate>,
}

/// Why a node did not start.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum StartError {
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error(transparent)]
    Courier(#[from] WorkerError),
    #[error(transparent)]
    Witness(#[from] SinkError),
    #[error("a listener cannot be used: {0}")]
    Listener(#[from] io::Error),
}

impl Server {
    /// Starts serving on the present tokio runtime.
    pub fn start(app: &AppState, listeners: Listeners) -> Result<Self, StartError> {
        let identity = Arc::new(ServerCertificate::read(app.settings())?);
        identity.log_doubts(app);
        let (portal_tls, card_tls) =
            listener::configurations(app.settings(), identity.clone()).map_err(TlsError::from)?;
        let worker = MailWorker::new(app.clone())?;
        let sink = CheckpointSink::of(app.settings())?;
        let (verifier, verifying) = Verifier::new(app.clone());
        let pusher = Pusher::default();
        let places = PollSlots::of(app);
        let (approvals, watching_approvals) = Watcher::new(app.clone(), places.clone());
        let (phones, watching_phones) = Watcher::new(app.clone(), places.clone());
        let (activations, watching_activations) = Watcher::<NextStage>::new(app.clone(), places);
        let callers =
            Callers::new(app.clone(), verifier.clone(), approvals.clone(), pusher.clone());
        let callers = Arc::new(callers);
        // The card port has these too, for parties that show a client certificate.
        let for_parties = api::routes(callers.clone())
            .merge(oidc::routes(callers.clone()))
            .merge(privacyidea::routes(callers.clone()));
        let portal = portal::routes(app.clone(), verifier, pusher)
            .layer(Extension(approvals))
            .layer(Extension(activations))
            .merge(office::routes(app.clone()))
            .merge(app_links::routes(app.settings()))
            .merge(health::routes(app.clone()))
            .merge(phone_api::routes(app.clone(), phones))
            .merge(web_app::routes(app.clone()))
            .merge(scim::routes(app.clone()))
            .merge(for_parties.clone());

        let (tasks, stop) = (TaskTracker::new(), CancellationToken::new());
        let server = Self {
            tasks: tasks.clone(),
            stop: stop.clone().drop_guard(),
            identity: identity.clone(),
        };
        let doors = Arc::new(Doors::new(
            Door { tls: portal_tls, routes: portal },
            Door { tls: card_tls, routes: card_port::routes(app.clone()).merge(for_parties) },
            metrics::routes(app.clone(), identity.clone()),
            app.clone(),
            (tasks.clone(), stop.clone()),
        ));
        tasks.spawn(stop.clone().run_until_cancelled_owned(identity.follow_files(app.clone())));
        let (listeners, sockets) = listeners.into_parts();
        for socket in sockets {
            socket.set_nonblocking(true)?;
            tasks.spawn(radius::serve(
                UdpSocket::from_std(socket)?,
                callers.clone(),
                (tasks.clone(), stop.clone()),
            ));
        }
        tasks.spawn(stop.clone().run_until_cancelled_owned(watching_approvals));
        tasks.spawn(stop.clone().run_until_cancelled_owned(watching_activations));
        tasks.spawn(stop.clone().run_until_cancelled_owned(watching_phones));
        for (listener, role) in listeners {
            listener.set_nonblocking(true)?;
            tasks.spawn(doors.clone().accept(TcpListener::from_std(listener)?, role));
        }
        // The verifier ends after the last connection, and the last checkpoint comes after that.
        let verified = CancellationToken::new();
        tasks.spawn(jobs::audit::sign(app.clone(), sink, verified.clone()));
        let verifying = async move {
            let _ended = verified.drop_guard();
            verifying.await;
        };
        if app.settings().store.sqlite_file().is_some() {
            // A batch talks to SQLite's thread a dozen times. Among the connections' tasks it
            // would wait its turn after each, with the one writer idle.
            let own = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
            tasks.spawn_blocking(move || own.block_on(verifying));
        } else {
            tasks.spawn(verifying);
        }
        tasks.spawn(jobs::upkeep(app.clone(), stop.clone()));
        tasks.spawn(jobs::audit::prune(app.clone(), stop.clone()));
        tasks.spawn(jobs::follow_primary(app.clone(), stop.clone()));
        tasks.spawn(jobs::follow_keys(app.clone(), stop.clone()));
        tasks.spawn(jobs::deliver_mail(worker, stop.clone()));
        tasks.spawn(jobs::tidy(app.clone(), stop.clone()));
        tasks.spawn(jobs::finish_imports(app.clone(), stop.clone()));
        tasks.spawn(jobs::follow_calendar(app.clone(), stop.clone()));
        tasks.spawn(jobs::crls::watch_files(app.clone(), stop.clone()));
        tasks.spawn(jobs::crls::fetch(app.clone(), stop.clone()));
        tasks.spawn(jobs::ldap::sync(app.clone(), stop.clone()));
        tasks.spawn(jobs::cards::follow(app.clone(), stop));
        Ok(server)
    }

    /// Reads the TLS certificate again now, as it does by itself every few seconds.
    pub fn reload(&self) {
        self.identity.reload.notify_one();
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
