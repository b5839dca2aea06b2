//! From an accepted socket to HTTP requests, within limits.

use std::convert::Infallible;
use std::io;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::response::Response;
use cardpass_domain::AppState;
use cardpass_domain::metrics::Limit;
use cardpass_pki::KeyHolder;
use hyper::body::Incoming;
use hyper::header::{CONNECTION, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use rustls::ServerConfig;
use rustls::server::Acceptor;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;
use tokio_rustls::LazyConfigAcceptor;
use tokio_rustls::server::TlsStream;
use tokio_util::io::InspectReader;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tower_service::Service;

use super::memory_budget::{Room, Share};
use super::sockets::Role;
use super::{drain, tls};
use crate::card_port::CardProof;
use crate::http::{Cipher, Peer};

/// Scrapes have places of their own, so that they see a node that is full.
const SCRAPES: usize = 16;
/// A card's handshake waits for its holder to pick a certificate and type a PIN.
const CARD_TIMEOUT: Duration = Duration::from_mins(2);
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);

/// The first byte of every TLS connection.
const TLS_HANDSHAKE: u8 = 0x16;

pub struct Door {
    pub tls: Arc<ServerConfig>,
    pub routes: Router,
}

pub struct Doors {
    portal: Door,
    card: Door,
    metrics: Router,
    /// For a handshake, for a request's headers, and between two requests.
    timeout: Duration,
    app: AppState,
    places: Arc<Semaphore>,
    room: Room,
    tasks: TaskTracker,
    stop: CancellationToken,
}

impl Doors {
    pub fn new(
        portal: Door,
        card: Door,
        metrics: Router,
        app: AppState,
        (tasks, stop): (TaskTracker, CancellationToken),
    ) -> Self {
        let places = Arc::new(Semaphore::new(app.settings().listener.max_connections as usize));
        let timeout = Duration::from_secs(app.settings().listener.header_seconds.into());
        let room = Room::new(app.settings().listener.max_header_kib);
        Self { portal, card, metrics, timeout, app, places, room, tasks, stop }
    }

    pub async fn accept(self: Arc<Self>, listener: TcpListener, role: Role) {
        let places = if role == Role::Metrics {
            Arc::new(Semaphore::new(SCRAPES))
        } else {
            self.places.clone()
        };
        while let Some(accepted) = self.stop.run_until_cancelled(listener.accept()).await {
            match (accepted, places.clone().try_acquire_owned()) {
                (Ok((stream, peer)), Ok(place)) => {
                    _ = self.tasks.spawn(self.clone().hold(stream, (peer.ip(), role), place))
                }
                (Ok(_one_too_many), Err(_)) => self.app.metrics().refuse(Limit::Connections),
                (Err(error), _) => {
                    tracing::warn!("a connection was not accepted: {error}");
                    tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                }
            }
        }
    }

    async fn hold(
        self: Arc<Self>,
        stream: TcpStream,
        (peer, role): (IpAddr, Role),
        _place: OwnedSemaphorePermit,
    ) {
        self.app.metrics().connections.inc();
        if let Err(error) = self.serve(stream, peer.to_canonical(), role).await {
            tracing::debug!("a connection ended: {error}");
        }
        self.app.metrics().connections.dec();
    }

    async fn serve(&self, stream: TcpStream, peer: IpAddr, role: Role) -> io::Result<()> {
        // A token of its own, so that busy connections do not contend for one lock.
        let (stop, settings) = (self.stop.child_token(), self.app.settings());
        stream.set_nodelay(true)?;
        let mut is_plain = role == Role::Metrics;
        if !is_plain && settings.proxy.proxy_plain_http && settings.proxy.is_proxy(peer) {
            let mut first = [0];
            let Some(seen) =
                stop.run_until_cancelled(timeout(self.timeout, stream.peek(&mut first))).await
            else {
                return Ok(());
            };
            is_plain = seen?? > 0 && first != [TLS_HANDSHAKE];
        }
        if is_plain {
            return Box::pin(self.speak_http(
                stream,
                (peer, role),
                (None, Cipher::AtTheProxy),
                stop,
            ))
            .await;
        }
        let Some(shaken) = stop.run_until_cancelled(Box::pin(self.shake_hands(stream, role))).await
        else {
            return Ok(());
        };
        let (stream, role) = shaken?;
        let held = KeyHolder::from_handshake(stream.get_ref().1);
        let is_strong = stream.get_ref().1.negotiated_cipher_suite().is_some_and(tls::has_256_bits);
        let cipher = if is_strong { Cipher::Of256Bits } else { Cipher::Weaker };
        self.speak_http(stream, (peer, role), (held, cipher), stop).await
    }

    async fn speak_http(
        &self,
        stream: impl AsyncRead + AsyncWrite + Unpin,
        (peer, role): (IpAddr, Role),
        (held, cipher): (Option<KeyHolder>, Cipher),
        stop: CancellationToken,
    ) -> io::Result<()> {
        let settings = self.app.settings();
        let proof =
            match settings.proxy.is_proxy(peer) && settings.proxy.proxy_certificate.is_some() {
                true => CardProof::Proxy(peer),
                false => CardProof::Handshake(held),
            };
        let share = Arc::new(self.room.share());
        let stream = InspectReader::new(stream, |bytes: &[u8]| share.note_read(bytes.len()));
        let service = service_fn(|mut request: hyper::Request<Incoming>| {
            share.note_request();
            let client = Peer::behind(peer, request.headers(), settings);
            request.extensions_mut().insert(client);
            request.extensions_mut().insert(cipher);
            let routes = match role {
                Role::Card => {
                    request.extensions_mut().insert(proof.clone());
                    &self.card.routes
                }
                Role::Metrics => &self.metrics,
                Role::Portal | Role::ByName => &self.portal.routes,
            };
            answer(routes.clone(), request, share.clone(), self.app.clone())
        });
        let mut connection = pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                .header_read_timeout(self.timeout)
                .max_buf_size(settings.listener.max_header_kib as usize * 1024)
                .max_header_size(settings.listener.max_header_kib as usize * 1024)
                // An open connection would log in again after the card has been pulled out.
                .keep_alive(role != Role::Card)
                .serve_connection(TokioIo::new(stream), service)
        );
        let served = share.refusal.run_until_cancelled(connection.as_mut());
        match stop.run_until_cancelled(served).await {
            Some(Some(ended)) => {
                if ended.as_ref().is_err_and(hyper::Error::is_parse_too_large) {
                    self.app.metrics().refuse(Limit::Headers);
                }
                return ended.map_err(io::Error::other);
            }
            Some(None) => {
                self.app.metrics().refuse(Limit::Headers);
                return Err(io::Error::other("there is no room for a long request"));
            }
            None => {}
        }
        connection.as_mut().graceful_shutdown();
        connection.await.map_err(io::Error::other)
    }

    /// Also settles which door the connection is for.
    async fn shake_hands(
        &self,
        stream: TcpStream,
        role: Role,
    ) -> io::Result<(TlsStream<TcpStream>, Role)> {
        let hello =
            timeout(self.timeout, LazyConfigAcceptor::new(Acceptor::default(), stream)).await??;
        let is_card = match role {
            Role::Portal | Role::Metrics => false,
            Role::Card => true,
            Role::ByName => {
                hello.client_hello().server_name()
                    == Some(self.app.settings().issuer.card_url.host())
            }
        };
        let (door, limit, role) = match is_card {
            true => (&self.card, CARD_TIMEOUT, Role::Card),
            false => (&self.portal, self.timeout, Role::Portal),
        };
        Ok((timeout(limit, hello.into_stream(door.tls.clone())).await??, role))
    }
}

/// The response says so if it is the connection's last.
async fn answer(
    mut routes: Router,
    request: hyper::Request<Incoming>,
    share: Arc<Share>,
    app: AppState,
) -> Result<Response, Infallible> {
    let (request, leftover) = drain::lend(request);
    let mut response = routes.call(request).await?;
    let class = usize::from(response.status().as_u16() / 100).clamp(2, 5);
    app.metrics().responses.count(["2xx", "3xx", "4xx", "5xx"][class - 2]);
    if !leftover.clear().await || share.has_grown() {
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    }
    Ok(response)
}
