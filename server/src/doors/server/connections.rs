//! From an accepted socket to HTTP requests, within limits.

use std::io;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use rustls::ServerConfig;
use rustls::server::Acceptor;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::timeout;
use tokio_rustls::LazyConfigAcceptor;
use tokio_rustls::server::TlsStream;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tower_service::Service;

use super::listeners::Role;
use super::tls;
use crate::doors::card_port::CardProof;
use crate::doors::http::{Cipher, Peer};
use crate::smartcard::KeyHolder;
use crate::support::Instance;

const MAX_CONNECTIONS: usize = 10_000;
const MAX_HEADERS: usize = 32 * 1024;
/// For a handshake, for a request's headers, and between two requests.
const TIMEOUT: Duration = Duration::from_secs(10);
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
    instance: Instance,
    places: Arc<Semaphore>,
    tasks: TaskTracker,
    stop: CancellationToken,
}

impl Doors {
    pub fn new(
        portal: Door,
        card: Door,
        instance: Instance,
        (tasks, stop): (TaskTracker, CancellationToken),
    ) -> Self {
        let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
        Self { portal, card, instance, places, tasks, stop }
    }

    pub async fn accept(self: Arc<Self>, listener: TcpListener, role: Role) {
        while let Some(accepted) = self.stop.run_until_cancelled(listener.accept()).await {
            match (accepted, self.places.clone().try_acquire_owned()) {
                (Ok((stream, peer)), Ok(place)) => {
                    let doors = self.clone();
                    self.tasks.spawn(async move {
                        if let Err(error) =
                            doors.serve(stream, peer.ip().to_canonical(), role).await
                        {
                            tracing::debug!("a connection ended: {error}");
                        }
                        drop(place);
                    });
                }
                (Ok(_one_too_many), Err(_)) => {}
                (Err(error), _) => {
                    tracing::warn!("a connection was not accepted: {error}");
                    tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                }
            }
        }
    }

    async fn serve(&self, stream: TcpStream, peer: IpAddr, role: Role) -> io::Result<()> {
        // A token of its own, so that busy connections do not contend for one lock.
        let (stop, settings) = (self.stop.child_token(), self.instance.settings());
        stream.set_nodelay(true)?;
        if settings.proxy_plain_http && settings.is_proxy(peer) {
            let mut first = [0];
            let Some(seen) =
                stop.run_until_cancelled(timeout(TIMEOUT, stream.peek(&mut first))).await
            else {
                return Ok(());
            };
            if seen?? > 0 && first != [TLS_HANDSHAKE] {
                return Box::pin(self.speak_http(
                    stream,
                    (peer, role),
                    (None, Cipher::AtTheProxy),
                    stop,
                ))
                .await;
            }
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
        let settings = self.instance.settings();
        let proof = match settings.is_proxy(peer) && settings.proxy_certificate.is_some() {
            true => CardProof::Proxy(peer),
            false => CardProof::Handshake(held),
        };
        let service = service_fn(|mut request: hyper::Request<Incoming>| {
            let client = Peer::behind(peer, request.headers(), settings);
            request.extensions_mut().insert(client);
            request.extensions_mut().insert(cipher);
            if role == Role::Card {
                request.extensions_mut().insert(proof.clone());
                return self.card.routes.clone().call(request);
            }
            self.portal.routes.clone().call(request)
        });
        let mut connection = pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                .header_read_timeout(TIMEOUT)
                .max_buf_size(MAX_HEADERS)
                // An open connection would log in again after the card has been pulled out.
                .keep_alive(role != Role::Card)
                .serve_connection(TokioIo::new(stream), service)
        );
        if let Some(ended) = stop.run_until_cancelled(connection.as_mut()).await {
            return ended.map_err(io::Error::other);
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
            timeout(TIMEOUT, LazyConfigAcceptor::new(Acceptor::default(), stream)).await??;
        let is_card = match role {
            Role::Portal => false,
            Role::Card => true,
            Role::ByName => {
                hello.client_hello().server_name() == Some(self.instance.settings().card_url.host())
            }
        };
        let (door, limit, role) = match is_card {
            true => (&self.card, CARD_TIMEOUT, Role::Card),
            false => (&self.portal, TIMEOUT, Role::Portal),
        };
        Ok((timeout(limit, hello.into_stream(door.tls.clone())).await??, role))
    }
}
