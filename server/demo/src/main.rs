//! `cardpass-demo`: the whole job once in the terminal, and then a page for doing it by hand.

mod desk;
mod tour;

use std::io::{self, ErrorKind};
use std::net::Ipv4Addr;
use std::process::ExitCode;

use anyhow::{Context, Result};
use cardpass_demo::{Issuer, MovableClock};
use clap::Parser;
use tokio::net::TcpListener;

const USUAL_PORT: u16 = 8080;

/// Runs the real Cardpass server on loopback, with a virtual card, an inbox and a phone.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// Exit after the run in the terminal
    #[arg(long)]
    once: bool,
    /// The port of the page [default: 8080, or any free one if that is taken]
    #[arg(long)]
    port: Option<u16>,
}

#[tokio::main]
async fn main() -> ExitCode {
    match run(Arguments::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn run(arguments: Arguments) -> Result<()> {
    let mut listener = None;
    if !arguments.once {
        listener = Some(listen(arguments.port).await.context("cannot serve the page")?);
    }
    let mut issuer =
        Issuer::start(MovableClock::running(), &["--issuer-name", "Example ID"]).await?;
    let party = tour::run(&issuer).await?;
    let Some(listener) = listener else {
        issuer.node.stop().await;
        return Ok(());
    };
    let address = listener.local_addr()?;
    let routes = desk::routes(issuer, party)?;
    println!("\nNow try it by hand at http://{address}\nCtrl-C stops it, and removes its data.");
    Ok(axum::serve(listener, routes).with_graceful_shutdown(interrupted()).await?)
}

async fn listen(port: Option<u16>) -> io::Result<TcpListener> {
    match TcpListener::bind((Ipv4Addr::LOCALHOST, port.unwrap_or(USUAL_PORT))).await {
        Err(error) if port.is_none() && error.kind() == ErrorKind::AddrInUse => {
            TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await
        }
        bound => bound,
    }
}

#[cfg(unix)]
async fn interrupted() {
    use tokio::signal::unix::{SignalKind, signal};
    let ended = async { signal(SignalKind::terminate()).ok()?.recv().await };
    tokio::select! {
        _ = tokio::signal::ctrl_c() => {}
        Some(()) = ended => {}
    }
}

#[cfg(not(unix))]
async fn interrupted() {
    tokio::signal::ctrl_c().await.ok();
}
