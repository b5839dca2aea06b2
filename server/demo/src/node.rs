//! One server of an installation, on loopback.

use std::net::{Ipv4Addr, SocketAddr, TcpListener, UdpSocket};
use std::sync::Arc;

use anyhow::Result;
use cardpass::server::Server;
use cardpass_domain::AppState;
use cardpass_domain::config::Settings;
use cardpass_handlers::listener::Listeners;
use url::Url;

use crate::clock::MovableClock;

/// A running server. It keeps its TCP ports when it is restarted.
pub struct Node {
    /// The installation as this server has opened it.
    pub app: AppState,
    /// Where it takes RADIUS, until it is restarted.
    pub radius: SocketAddr,
    server: Option<Server>,
    pub(crate) ports: Ports,
}

/// A node's two TCP ports.
pub(crate) struct Ports {
    portal: TcpListener,
    card: TcpListener,
}

impl Node {
    pub(crate) async fn start(
        settings: Settings,
        clock: &Arc<MovableClock>,
        ports: Ports,
    ) -> Result<Self> {
        let app = AppState::open(settings, clock.clone()).await?;
        let Ports { portal, card } = ports.try_clone()?;
        let listeners = Listeners::of(portal, card);
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        let radius = socket.local_addr()?;
        let server = Some(Server::start(&app, listeners.with_radius(socket))?);
        Ok(Self { server, radius, app, ports })
    }

    /// Where its portal listens.
    pub fn url(&self) -> Result<Url> {
        self.ports.portal_url()
    }

    /// Where its card port listens.
    pub fn card_url(&self) -> Result<Url> {
        self.ports.card_url()
    }

    /// Finishes what it began, and closes its database.
    pub async fn stop(&mut self) {
        if let Some(server) = self.server.take() {
            server.stop().await;
            self.app.store().close().await;
        }
    }
}

impl Ports {
    /// Binds any two free ports.
    pub(crate) fn free() -> Result<Self> {
        let bind = || TcpListener::bind((Ipv4Addr::LOCALHOST, 0));
        Ok(Self { portal: bind()?, card: bind()? })
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self { portal: self.portal.try_clone()?, card: self.card.try_clone()? })
    }

    pub(crate) fn portal_url(&self) -> Result<Url> {
        url_of(&self.portal)
    }

    pub(crate) fn card_url(&self) -> Result<Url> {
        url_of(&self.card)
    }
}

fn url_of(port: &TcpListener) -> Result<Url> {
    Ok(format!("https://{}", port.local_addr()?).parse()?)
}
