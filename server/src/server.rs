//! A running node: its listeners, its doors and its jobs.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use cardpass_domain::Instance;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::audit::{Witness, WitnessError};
use cardpass_domain::credentials::activation::NextStage;
use cardpass_domain::long_poll::{Places, Watcher};
use cardpass_domain::mail::{Courier, CourierError};
use cardpass_domain::verification::Verifier;
use cardpass_handlers::listener::{self, Door, Doors, Identity, Listeners, TlsError};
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
    identity: Arc<Identity>,
}

/// Why a node did not start.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum StartError {
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error(transparent)]
    Courier(#[from] CourierError),
    #[error(transparent)]
    Witness(#[from] WitnessError),
    #[error("a listener cannot be used: {0}")]
    Listener(#[from] io::Error),
}

impl Server {
    /// Starts serving on the present tokio runtime.
    pub fn start(instance: &Instance, listeners: Listeners) -> Result<Self, StartError> {
        let identity = Arc::new(Identity::read(instance.settings())?);
        identity.log_doubts(instance);
        let (portal_tls, card_tls) =
            listener::configurations(instance.settings(), identity.clone())
                .map_err(TlsError::from)?;
        let courier = Courier::new(instance.clone())?;
        let witness = Witness::of(instance.settings())?;
        let (verifier, verifying) = Verifier::new(instance.clone());
        let pusher = Pusher::default();
        let places = Places::of(instance);
        let (approvals, watching_approvals) = Watcher::new(instance.clone(), places.clone());
        let (phones, watching_phones) = Watcher::new(instance.clone(), places.clone());
        let (activations, watching_activations) =
            Watcher::<NextStage>::new(instance.clone(), places);
        let callers =
            Callers::new(instance.clone(), verifier.clone(), approvals.clone(), pusher.clone());
        let callers = Arc::new(callers);
        // The card port has these too, for parties that show a client certificate.
        let for_parties = api::routes(callers.clone())
            .merge(oidc::routes(callers.clone()))
            .merge(privacyidea::routes(callers.clone()));
        let portal = portal::routes(instance.clone(), verifier, pusher)
            .layer(Extension(approvals))
            .layer(Extension(activations))
            .merge(office::routes(instance.clone()))
            .merge(app_links::routes(instance.settings()))
            .merge(health::routes(instance.clone()))
            .merge(phone_api::routes(instance.clone(), phones))
            .merge(web_app::routes(instance.clone()))
            .merge(scim::routes(instance.clone()))
            .merge(for_parties.clone());

        let (tasks, stop) = (TaskTracker::new(), CancellationToken::new());
        let server = Self {
            tasks: tasks.clone(),
            stop: stop.clone().drop_guard(),
            identity: identity.clone(),
        };
        let doors = Arc::new(Doors::new(
            Door { tls: portal_tls, routes: portal },
            Door { tls: card_tls, routes: card_port::routes(instance.clone()).merge(for_parties) },
            metrics::routes(instance.clone(), identity.clone()),
            instance.clone(),
            (tasks.clone(), stop.clone()),
        ));
        tasks
            .spawn(stop.clone().run_until_cancelled_owned(identity.follow_files(instance.clone())));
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
        tasks.spawn(jobs::audit::sign(instance.clone(), witness, verified.clone()));
        let verifying = async move {
            let _ended = verified.drop_guard();
            verifying.await;
        };
        if instance.settings().store.sqlite_file().is_some() {
            // A batch talks to SQLite's thread a dozen times. Among the connections' tasks it
            // would wait its turn after each, with the one writer idle.
            let own = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
            tasks.spawn_blocking(move || own.block_on(verifying));
        } else {
            tasks.spawn(verifying);
        }
        tasks.spawn(jobs::upkeep(instance.clone(), stop.clone()));
        tasks.spawn(jobs::audit::prune(instance.clone(), stop.clone()));
        tasks.spawn(jobs::follow_primary(instance.clone(), stop.clone()));
        tasks.spawn(jobs::follow_keys(instance.clone(), stop.clone()));
        tasks.spawn(jobs::deliver_mail(courier, stop.clone()));
        tasks.spawn(jobs::tidy(instance.clone(), stop.clone()));
        tasks.spawn(jobs::finish_imports(instance.clone(), stop.clone()));
        tasks.spawn(jobs::follow_calendar(instance.clone(), stop.clone()));
        tasks.spawn(jobs::crls::watch_files(instance.clone(), stop.clone()));
        tasks.spawn(jobs::crls::fetch(instance.clone(), stop.clone()));
        tasks.spawn(jobs::ldap::sync(instance.clone(), stop.clone()));
        tasks.spawn(jobs::cards::follow(instance.clone(), stop));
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
