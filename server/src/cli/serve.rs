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

/// Serves until the process is told to stop.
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
    let mut signals = Signals::listen()?;
    let listeners = Listeners::bind(app.settings())?;
    let addresses: Vec<String> = listeners.addresses().map(|address| address.to_string()).collect();
    // A database that takes no writes must not keep the server from starting.
    app.doubt_clock(true);
    jobs::clock::check_clock(&mut watch).await;
    let _watching = AbortOnDropHandle::new(tokio::spawn(jobs::clock::watch_clock(watch)));
    let server = Server::start(app, listeners)?;
    let url = &app.settings().issuer.url;
    let card_url = &app.settings().issuer.card_url;
    context.say(
        &json!({"url": url, "card_url": card_url, "listening": addresses}),
        format!("Serving {url}, with cards at {card_url} (on {}).", addresses.join(", ")),
    )?;
    signals.wait_for_stop(&server).await;
    tracing::info!("finishing the requests under way");
    server.stop().await;
    Ok(())
}

/// Logs to standard error, unless a program that embeds the command has set up its own log.
fn start_log(format: LogFormat) {
    let is_json = match format {
        LogFormat::Auto => !io::stderr().is_terminal(),
        LogFormat::Text => false,
        LogFormat::Json => true,
    };
    let log = tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_target(false)
        // With the log on a full disk, reporting a failed write would panic.
        .log_internal_errors(false);
    if is_json {
        // A request has a single span, which the list of spans would only repeat.
        log.json().flatten_event(true).with_span_list(false).try_init().ok();
    } else {
        log.try_init().ok();
    }
}

/// The signals by which a service manager or a terminal controls the server.
#[cfg(unix)]
struct Signals {
    interrupt: tokio::signal::unix::Signal,
    terminate: tokio::signal::unix::Signal,
    hang_up: tokio::signal::unix::Signal,
}

#[cfg(unix)]
impl Signals {
    fn listen() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self {
            interrupt: signal(SignalKind::interrupt())?,
            terminate: signal(SignalKind::terminate())?,
            hang_up: signal(SignalKind::hangup())?,
        })
    }

    /// Tells systemd that the server is ready, and reloads it at each `SIGHUP` meanwhile.
    async fn wait_for_stop(&mut self, server: &Server) {
        sd_notify::notify(&[sd_notify::NotifyState::Ready]).ok();
        loop {
            tokio::select! {
                _ = self.interrupt.recv() => break,
                _ = self.terminate.recv() => break,
                _ = self.hang_up.recv() => server.reload(),
            }
        }
        sd_notify::notify(&[sd_notify::NotifyState::Stopping]).ok();
    }
}

#[cfg(not(unix))]
struct Signals;

#[cfg(not(unix))]
impl Signals {
    fn listen() -> io::Result<Self> {
        Ok(Self)
    }

    async fn wait_for_stop(&mut self, _: &Server) {
        tokio::signal::ctrl_c().await.ok();
    }
}
