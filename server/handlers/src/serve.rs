//! Connects a node's sockets to its handlers.

use std::io;
use std::sync::Arc;

use cardpass_domain::AppState;
use cardpass_domain::approvals::push::Pusher;
use cardpass_domain::long_poll::{PollSlots, Watcher};
use cardpass_domain::verification::Verifier;
use tokio::net::{TcpListener, UdpSocket};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::listener::{HttpServer, Listeners, Routers, ServerCertificate, TlsError};
use crate::party_auth::Callers;
use crate::trace::Tracer;
use crate::{radius, routes};

/// Why a node cannot answer on its sockets.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ServeError {
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error("a listener cannot be used: {0}")]
    Listener(#[from] io::Error),
}

/// Starts answering on `listeners`, in tasks that it adds to `tasks`.
///
/// Once `stop` is cancelled, they finish the requests under way and drop `verifier`.
pub fn serve(
    app: &AppState,
    listeners: Listeners,
    certificate: Arc<ServerCertificate>,
    verifier: Verifier,
    tasks: &TaskTracker,
    stop: &CancellationToken,
) -> Result<(), ServeError> {
    let slots = PollSlots::of(app);
    let (approvals, watch_approvals) = Watcher::new(app.clone(), slots.clone());
    let (activations, watch_activations) = Watcher::new(app.clone(), slots.clone());
    let (phones, watch_phones) = Watcher::new(app.clone(), slots);
    tasks.spawn(stop.clone().run_until_cancelled_owned(watch_approvals));
    tasks.spawn(stop.clone().run_until_cancelled_owned(watch_activations));
    tasks.spawn(stop.clone().run_until_cancelled_owned(watch_phones));

    let callers = Arc::new(Callers::new(app.clone(), verifier, approvals, Pusher::default()));
    let tracer = Tracer::default();
    let routers = Routers {
        portal: tracer.wrap(routes::main_port(&callers, activations, phones)),
        card: tracer.wrap(routes::card_port(&callers)),
        metrics: tracer.wrap(routes::metrics_port(&callers, certificate.clone())),
    };
    let http = Arc::new(HttpServer::new(app, routers, certificate.clone(), tasks, stop)?);
    tasks.spawn(stop.clone().run_until_cancelled_owned(certificate.follow_files(app.clone())));

    for socket in listeners.radius {
        socket.set_nonblocking(true)?;
        let socket = UdpSocket::from_std(socket)?;
        tasks.spawn(radius::serve(socket, callers.clone(), tasks.clone(), stop.clone()));
    }
    for (listener, role) in listeners.http {
        listener.set_nonblocking(true)?;
        let listener = TcpListener::from_std(listener)?;
        tasks.spawn(http.clone().accept(listener, role));
    }
    Ok(())
}
