//! From an accepted socket to HTTP requests, within limits.

use std::convert::Infallible;
use std::io;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use cardpass_domain::AppState;
use cardpass_domain::metrics::Limit;
use cardpass_pki::KeyHolder;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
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

use super::certificate::{ServerCertificate, TlsError};
use super::sockets::Role;
use super::tls::{self, TlsConfigs};
use crate::buffers::{ConnectionBuffers, MemoryBudget};
use crate::card_proof::CardProof;
use crate::http::{Cipher, Peer};

/// Scrapes do not count against `max_connections`, so that they can see a node that is full.
const MAX_SCRAPES: usize = 16;
/// A card's handshake waits for its holder to pick a certificate and type a PIN.
const CARD_TIMEOUT: Duration = Duration::from_mins(2);
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);

/// The first byte of every TLS connection.
const TLS_HANDSHAKE: u8 = 0x16;

/// The handlers of each port.
pub struct Routers {
    /// For the setting `url`.
    pub portal: Router,
    /// For the setting `card_url`.
    pub card: Router,
    /// For the setting `metrics_listen`.
    pub metrics: Router,
}

/// What all the HTTP connections of a node share.
pub struct HttpServer {
    app: AppState,
    routers: Routers,
    tls: TlsConfigs,
    /// For a handshake, for a request's headers, and between two requests.
    timeout: Duration,
    max_header_bytes: usize,
    connection_slots: Arc<Semaphore>,
    budget: Arc<MemoryBudget>,
    tasks: TaskTracker,
    stop: CancellationToken,
}

/// What is known of a connection before its first request.
struct Link {
    remote: IpAddr,
    role: Role,
    cipher: Cipher,
    /// Who signed the handshake with a client certificate, if anybody did.
    key_holder: Option<KeyHolder>,
}

impl HttpServer {
    /// Its connections will run in `tasks`, and end when `stop` is cancelled.
    pub fn new(
        app: &AppState,
        routers: Routers,
        certificate: Arc<ServerCertificate>,
        tasks: &TaskTracker,
        stop: &CancellationToken,
    ) -> Result<Self, TlsError> {
        let limits = &app.settings().listener;
        let max_header_bytes = limits.max_header_kib as usize * 1024;
        Ok(Self {
            app: app.clone(),
            routers,
            tls: TlsConfigs::new(app.settings(), certificate)?,
            timeout: Duration::from_secs(limits.header_seconds.into()),
            max_header_bytes,
            connection_slots: Arc::new(Semaphore::new(limits.max_connections as usize)),
            budget: Arc::new(MemoryBudget::new(max_header_bytes)),
            tasks: tasks.clone(),
            stop: stop.clone(),
        })
    }

    /// Accepts connections until the node stops. One beyond the limit is closed at once.
    pub async fn accept(self: Arc<Self>, listener: TcpListener, role: Role) {
        let slots = match role {
            Role::Metrics => Arc::new(Semaphore::new(MAX_SCRAPES)),
            Role::Portal | Role::Card | Role::ByName => self.connection_slots.clone(),
        };
        while let Some(accepted) = self.stop.run_until_cancelled(listener.accept()).await {
            let (stream, remote) = match accepted {
                Ok(connection) => connection,
                Err(error) => {
                    tracing::warn!("a connection was not accepted: {error}");
                    tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                    continue;
                }
            };
            let Ok(slot) = slots.clone().try_acquire_owned() else {
                self.app.metrics().refuse(Limit::Connections);
                continue;
            };
            self.tasks.spawn(self.clone().run(stream, remote.ip().to_canonical(), role, slot));
        }
    }

    async fn run(
        self: Arc<Self>,
        stream: TcpStream,
        remote: IpAddr,
        role: Role,
        _slot: OwnedSemaphorePermit,
    ) {
        self.app.metrics().connections.inc();
        if let Err(error) = self.serve(stream, remote, role).await {
            tracing::debug!("a connection ended: {error}");
        }
        self.app.metrics().connections.dec();
    }

    /// The handshake and plain HTTP are boxed, so that a TLS connection does not carry their state.
    async fn serve(&self, stream: TcpStream, remote: IpAddr, role: Role) -> io::Result<()> {
        // A token of its own, so that busy connections do not contend for one lock.
        let stop = self.stop.child_token();
        stream.set_nodelay(true)?;

        let is_plain = stop.run_until_cancelled(self.is_plain_http(&stream, remote, role)).await;
        let Some(is_plain) = is_plain else { return Ok(()) };
        if is_plain? {
            let link = Link { remote, role, cipher: Cipher::AtTheProxy, key_holder: None };
            return Box::pin(self.serve_http(stream, link, stop)).await;
        }

        let handshake = Box::pin(self.handshake(stream, remote, role));
        let Some(handshake) = stop.run_until_cancelled(handshake).await else { return Ok(()) };
        let (stream, link) = handshake?;
        self.serve_http(stream, link, stop).await
    }

    /// Prometheus speaks plain HTTP, and a proxy may if the settings allow it.
    async fn is_plain_http(
        &self,
        stream: &TcpStream,
        remote: IpAddr,
        role: Role,
    ) -> io::Result<bool> {
        if role == Role::Metrics {
            return Ok(true);
        }
        let proxies = &self.app.settings().proxy;
        if !proxies.proxy_plain_http || !proxies.is_proxy(remote) {
            return Ok(false);
        }
        let mut first = [0];
        let length = timeout(self.timeout, stream.peek(&mut first)).await??;
        Ok(length > 0 && first != [TLS_HANDSHAKE])
    }

    /// Where two hosts share the port, this also settles which of them the connection is for.
    async fn handshake(
        &self,
        stream: TcpStream,
        remote: IpAddr,
        role: Role,
    ) -> io::Result<(TlsStream<TcpStream>, Link)> {
        let acceptor = LazyConfigAcceptor::new(Acceptor::default(), stream);
        let hello = timeout(self.timeout, acceptor).await??;
        let card_host = self.app.settings().issuer.card_url.host();
        let role = match role {
            Role::Card => Role::Card,
            Role::ByName if hello.client_hello().server_name() == Some(card_host) => Role::Card,
            Role::ByName | Role::Portal | Role::Metrics => Role::Portal,
        };
        let stream = if role == Role::Card {
            timeout(CARD_TIMEOUT, hello.into_stream(self.tls.card.clone())).await??
        } else {
            timeout(self.timeout, hello.into_stream(self.tls.portal.clone())).await??
        };

        let (_, session) = stream.get_ref();
        let is_strong = session.negotiated_cipher_suite().is_some_and(tls::has_256_bits);
        let cipher = if is_strong { Cipher::Of256Bits } else { Cipher::Weaker };
        let link = Link { remote, role, cipher, key_holder: KeyHolder::from_handshake(session) };
        Ok((stream, link))
    }

    async fn serve_http(
        &self,
        stream: impl AsyncRead + AsyncWrite + Unpin,
        link: Link,
        stop: CancellationToken,
    ) -> io::Result<()> {
        let Link { remote, role, cipher, key_holder } = link;
        let settings = self.app.settings();
        let metrics = self.app.metrics();
        let routes = match role {
            Role::Portal | Role::ByName => &self.routers.portal,
            Role::Card => &self.routers.card,
            Role::Metrics => &self.routers.metrics,
        };
        let proof = CardProof::new(settings, remote, key_holder);
        let buffers = Arc::new(ConnectionBuffers::new(self.budget.clone()));
        let stream = InspectReader::new(stream, |bytes: &[u8]| buffers.count_read(bytes.len()));

        let service = service_fn(|mut request: hyper::Request<Incoming>| {
            let client = Peer::behind(remote, request.headers(), settings);
            request.extensions_mut().insert(client);
            request.extensions_mut().insert(cipher);
            if role == Role::Card {
                request.extensions_mut().insert(proof.clone());
            }
            let answer = buffers.clone().answer(routes.clone(), request);
            async move {
                let response = answer.await;
                metrics.responses.count(status_class(response.status()));
                Ok::<_, Infallible>(response)
            }
        });
        let mut connection = pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                .header_read_timeout(self.timeout)
                .max_buf_size(self.max_header_bytes)
                .max_header_size(self.max_header_bytes)
                // An open connection would log in again after the card has been pulled out.
                .keep_alive(role != Role::Card)
                .serve_connection(TokioIo::new(stream), service)
        );

        let within_budget = buffers.over_budget.run_until_cancelled(connection.as_mut());
        let Some(within_budget) = stop.run_until_cancelled(within_budget).await else {
            connection.as_mut().graceful_shutdown();
            return connection.await.map_err(io::Error::other);
        };
        let Some(ended) = within_budget else {
            metrics.refuse(Limit::Headers);
            return Err(io::Error::other("the memory budget for long requests is used up"));
        };
        if ended.as_ref().is_err_and(hyper::Error::is_parse_too_large) {
            metrics.refuse(Limit::Headers);
        }
        ended.map_err(io::Error::other)
    }
}

fn status_class(status: StatusCode) -> &'static str {
    match status.as_u16() {
        ..300 => "2xx",
        300..400 => "3xx",
        400..500 => "4xx",
        500.. => "5xx",
    }
}
