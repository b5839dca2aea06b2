//! `cardpass serve`, and what a service manager expects of it.

use std::io::{self, IsTerminal};
use std::sync::Arc;

use anyhow::Result;
use cardpass_admin::maintenance::clock::Watch;
use cardpass_domain::AppState;
use cardpass_domain::config::{LogFormat, Settings};
use cardpass_handlers::listener::Listeners;
use cardpass_system::steady_clock::SteadyClock;
use serde_json::json;
use tokio_util::task::AbortOnDropHandle;

use super::context::Context;
use crate::jobs;
use crate::server::Server;

/// The open files that a node needs beside its connections.
const OTHER_FILES: u64 = 256;

pub async fn run(context: &mut Context<'_>) -> Result<()> {
    let settings = Settings::load(&context.dir)?;
    start_log(settings.listener.log_format);
    let wanted = u64::from(settings.listener.max_connections) + OTHER_FILES;
    if let Ok(limit) = rlimit::increase_nofile_limit(wanted)
        && limit < wanted
    {
        tracing::warn!(
            "the system allows {limit} open files, which is too few for max_connections"
        );
    }
    let clock = Arc::new(SteadyClock::new(context.clock.clone()));
    let app = AppState::open(settings, clock.clone()).await?;
    let outcome = serve(&app, Watch::new(app.clone(), clock), context).await;
    app.store().close().await;
    outcome
}

async fn serve(app: &AppState, mut watch: Watch, context: &mut Context<'_>) -> Result<()> {
    let mut manager = Manager::listen()?;
    let listeners = Listeners::bind(app.settings())?;
    let addresses = Vec::from_iter(listeners.addresses().map(|address| address.to_string()));
    // A database that takes no writes must not keep the server from starting.
    app.doubt_clock(true);
    jobs::look_at_clock(&mut watch).await;
    let _watching = AbortOnDropHandle::new(tokio::spawn(jobs::watch_clock(watch)));
    let server = Server::start(app, listeners)?;
    let (url, card_url) = (&app.settings().issuer.url, &app.settings().issuer.card_url);
    context.say(
        &json!({"url": url, "card_url": card_url, "listening": addresses}),
        format!("Serving {url}, with cards at {card_url} (on {}).", addresses.join(", ")),
    )?;
    manager.wait_for_stop(&server).await;
    tracing::info!("finishing the requests under way");
    server.stop().await;
    Ok(())
}

/// A program that embeds the command may have set up its own log.
fn start_log(format: LogFormat) {
    // With the log on a full disk, a report of that would be a panic.
    let log = tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    match format {
        LogFormat::Auto if io::stderr().is_terminal() => log.try_init().ok(),
        LogFormat::Text => log.try_init().ok(),
        LogFormat::Auto | LogFormat::Json => log.json().flatten_event(true).try_init().ok(),
    };
}

#[cfg(unix)]
struct Manager([tokio::signal::unix::Signal; 3]);

#[cfg(unix)]
impl Manager {
    fn listen() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
            signal(SignalKind::hangup())?,
        ]))
    }

    async fn wait_for_stop(&mut self, server: &Server) {
        let [interrupt, end, hang_up] = &mut self.0;
        sd_notify::notify(&[sd_notify::NotifyState::Ready]).ok();
        loop {
            tokio::select! {
                _ = interrupt.recv() => break,
                _ = end.recv() => break,
                _ = hang_up.recv() => server.reload(),
            }
        }
        sd_notify::notify(&[sd_notify::NotifyState::Stopping]).ok();
    }
}

#[cfg(not(unix))]
struct Manager;

#[cfg(not(unix))]
impl Manager {
    fn listen() -> io::Result<Self> {
        Ok(Self)
    }

    async fn wait_for_stop(&mut self, _: &Server) {
        tokio::signal::ctrl_c().await.ok();
    }
}
