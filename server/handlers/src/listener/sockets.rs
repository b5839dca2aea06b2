//! The sockets of a node, and which handlers each leads to.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, UdpSocket};

use cardpass_domain::config::{Settings, is_loopback};
use cardpass_protocol::Origin;
use socket2::{Domain, Socket, Type};

const BACKLOG: i32 = 1024;

/// Bound sockets, ready for [`serve`](crate::serve()).
pub struct Listeners {
    pub(crate) http: Vec<(TcpListener, Role)>,
    pub(crate) radius: Vec<UdpSocket>,
}

/// Where a listener's connections go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The setting `url`.
    Portal,
    /// The setting `card_url`.
    Card,
    /// Two hosts share the port, and the name that the client asks for decides.
    ByName,
    /// Plain HTTP, for Prometheus.
    Metrics,
}

/// Why the sockets were not bound.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum BindError {
    #[error("cannot listen on {address}: {cause}; check the settings listen and card_listen")]
    Socket { address: SocketAddr, cause: io::Error },
    #[error("cannot listen on {address}: {cause}; check the setting radius_listen")]
    Radius { address: SocketAddr, cause: io::Error },
    #[error("cannot listen on {address}: {cause}; check the setting metrics_listen")]
    Metrics { address: SocketAddr, cause: io::Error },
    #[error("url and card_url can share {0} only if card_url has a host name of its own")]
    Shared(SocketAddr),
    #[error(
        "with proxy_certificate, url and card_url cannot share {0}; set listen and card_listen"
    )]
    SharedBehindProxy(SocketAddr),
}

impl Listeners {
    /// Binds the listen addresses, or else the URLs' ports: on loopback for a loopback host, and
    /// on every interface for any other.
    pub fn bind(settings: &Settings) -> Result<Self, BindError> {
        let portal = addresses(&settings.listener.listen, &settings.issuer.url);
        let card = addresses(&settings.listener.card_listen, &settings.issuer.card_url);
        let card_host = settings.issuer.card_url.host();
        let has_own_name =
            card_host != settings.issuer.url.host() && card_host.parse::<IpAddr>().is_err();
        let is_configured = |address: &SocketAddr| {
            settings.listener.listen.contains(address)
                || settings.listener.card_listen.contains(address)
        };

        let mut http = Vec::new();
        let only_card = card.iter().filter(|address| !portal.contains(address));
        for address in portal.iter().chain(only_card) {
            let role = match (portal.contains(address), card.contains(address)) {
                // A client could name the card's host where the proxy does not clean its headers.
                (true, true) if settings.proxy.proxy_certificate.is_some() => {
                    return Err(BindError::SharedBehindProxy(*address));
                }
                (true, true) if has_own_name => Role::ByName,
                (true, true) => return Err(BindError::Shared(*address)),
                (true, false) => Role::Portal,
                (false, _) => Role::Card,
            };
            match bind(*address) {
                Ok(listener) => http.push((listener, role)),
                Err(cause) if !is_configured(address) && lacks_ipv6(address, &cause) => {}
                Err(cause) => return Err(BindError::Socket { address: *address, cause }),
            }
        }
        for &address in &settings.listener.metrics_listen {
            let listener = bind(address).map_err(|cause| BindError::Metrics { address, cause })?;
            http.push((listener, Role::Metrics));
        }
        let mut radius = Vec::new();
        for &address in &settings.listener.radius_listen {
            let socket = socket(address, Type::DGRAM)
                .map_err(|cause| BindError::Radius { address, cause })?;
            radius.push(socket.into());
        }
        Ok(Self { http, radius })
    }

    /// Takes over two sockets that are bound already.
    pub fn of(portal: TcpListener, card: TcpListener) -> Self {
        Self { http: vec![(portal, Role::Portal), (card, Role::Card)], radius: Vec::new() }
    }

    /// Takes over a socket for RADIUS too.
    pub fn with_radius(mut self, socket: UdpSocket) -> Self {
        self.radius.push(socket);
        self
    }

    /// The addresses on which HTTP is served.
    pub fn addresses(&self) -> impl Iterator<Item = SocketAddr> {
        self.http.iter().filter_map(|(listener, _)| listener.local_addr().ok())
    }
}

fn addresses(configured: &[SocketAddr], origin: &Origin) -> Vec<SocketAddr> {
    if !configured.is_empty() {
        return configured.to_vec();
    }
    let hosts: Vec<IpAddr> = match origin.host().parse() {
        _ if !is_loopback(origin) => {
            vec![Ipv4Addr::UNSPECIFIED.into(), Ipv6Addr::UNSPECIFIED.into()]
        }
        Ok(address) => vec![address],
        Err(_) => vec![Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()],
    };
    hosts.into_iter().map(|host| SocketAddr::new(host, origin.port())).collect()
}

fn lacks_ipv6(address: &SocketAddr, cause: &io::Error) -> bool {
    address.is_ipv6() && !matches!(cause.kind(), ErrorKind::AddrInUse | ErrorKind::PermissionDenied)
}

fn socket(address: SocketAddr, kind: Type) -> io::Result<Socket> {
    let socket = Socket::new(Domain::for_address(address), kind, None)?;
    if address.is_ipv6() {
        socket.set_only_v6(true)?;
    }
    #[cfg(unix)]
    socket.set_reuse_address(kind == Type::STREAM)?;
    socket.bind(&address.into())?;
    Ok(socket)
}

fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = socket(address, Type::STREAM)?;
    socket.listen(BACKLOG)?;
    Ok(socket.into())
}
