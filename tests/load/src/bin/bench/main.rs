//! The benchmark behind `tests/bench`. `docs/reference/performance.md` explains its method.

mod campus;
mod figures;
mod flood;
mod import;
mod long_list;
mod phase;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use cardpass_load::{Crowd, Installation, reconcile};
use cardpass_protocol::Step;
use cardpass_store::sql;
use cardpass_system::clock::Time;
use clap::Parser;
use figures::{Figures, rounded};
use phase::{Driver, Plan};
use serde_json::{Map, Value};

/// Measures how fast a built server accepts codes.
#[derive(Parser)]
#[command(name = "tests/bench", args_override_self = true)]
struct Arguments {
    /// The server to measure
    #[arg(long, value_name = "FILE")]
    binary: PathBuf,
    /// Where to make the installation; one that an earlier run left there is used again
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// An empty PostgreSQL database [default: SQLite]
    #[arg(long, value_name = "URL")]
    database: Option<String>,
    /// How many people have a phone
    #[arg(long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1000..))]
    people: u32,
    /// How long the full load lasts; half the load lasts half as long
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u64).range(1..=3600))]
    seconds: u64,
    /// How many connections send at once
    #[arg(long, default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=4096))]
    connections: u32,
    /// Give every request a request_id, whose answer the server must keep
    #[arg(long)]
    request_ids: bool,
    /// How many entries the revocation list has that is loaded at the end; 0 leaves that out
    #[arg(long, default_value_t = 1_000_000)]
    crl_entries: u32,
    /// How many people are imported from a file on SQLite, after a tenth as many; 0 leaves that out
    #[arg(long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(..2_000_000))]
    import_rows: u32,
    /// How many idle and slow connections are held open at the end; 0 leaves that out
    #[arg(long, default_value_t = 5000)]
    slow_connections: u32,
    /// How many holders enrol from one address on SQLite, while as many pages wait; 0 leaves that out
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u32).range(..=4000))]
    campus: u32,
    /// How many requests one command approves on SQLite; 0 leaves that out
    #[arg(long, default_value_t = 30_000, value_parser = clap::value_parser!(u32).range(..2_000_000))]
    requests: u32,
    /// Measure only this. Can be repeated
    #[arg(long, value_name = "PART")]
    only: Vec<Part>,
    /// Figures of another measurement, to print with these
    #[arg(long, value_name = "JSON_OBJECT", default_value = "{}")]
    beside: String,
    /// Print the figures as one line of JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Codes,
    Campus,
    Import,
    RollOut,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let beside: Map<String, Value> = serde_json::from_str(&arguments.beside)?;
    let figures = tokio::task::LocalSet::new().block_on(&runtime, measure(&arguments))?;
    let figures = figures.into_iter().map(|(name, value)| (name.to_owned(), value)).chain(beside);
    if arguments.json {
        println!("{}", Value::Object(figures.collect()));
    } else {
        for (name, value) in figures {
            println!("{name:<24}{value}");
        }
    }
    Ok(())
}

async fn measure(arguments: &Arguments) -> Result<Figures> {
    let Arguments { binary, data, import_rows, campus, requests, only, .. } = arguments;
    let wants = |part| only.is_empty() || only.contains(&part);
    ensure!(!(1..10).contains(import_rows), "--import-rows is 0, or at least 10");
    let mut figures = Vec::new();
    if wants(Part::Codes) {
        figures = verification(arguments).await?;
    }
    if *campus > 0 && wants(Part::Campus) {
        figures.extend(campus::measure(binary, data, *campus).await?);
    }
    if *requests > 0 && wants(Part::RollOut) {
        figures.extend(import::measure_approval(binary, data, *requests).await?);
    }
    if *import_rows > 0 && wants(Part::Import) {
        figures.extend(import::measure(binary, data, *import_rows).await?);
    }
    Ok(figures)
}

async fn verification(arguments: &Arguments) -> Result<Figures> {
    let Arguments { binary, data, database, people, connections, .. } = arguments;
    let installation = Installation::open(binary, data, database.as_deref())?;
    eprintln!("Enrolling {people} people");
    let used = enrol(&installation, Crowd(*people)).await?;
    let driver =
        Driver::new(Crowd(*people), installation.add_party()?, arguments.request_ids, used);
    let server = installation.serve(&[])?;

    let lasts = Duration::from_secs(arguments.seconds);
    let plan = Plan { connections: *connections, lasts, rate: None };
    eprintln!("Full load over {connections} connections, for {lasts:?}");
    let cpu_before = server.cpu_seconds()?;
    let full = phase::run(&driver, plan).await?;
    let cpu_ms = (server.cpu_seconds()? - cpu_before) * 1000.0;
    ensure!(full.accepted() > 0.0, "no code was accepted");

    eprintln!("Half of {:.0} a second, on a fixed schedule", full.rate());
    let half = Plan { lasts: lasts / 2, rate: Some(full.rate() / 2.0), ..plan };
    let half = phase::run(&driver, half).await?;
    eprintln!("One client");
    let alone = phase::run(&driver, Plan { connections: 1, lasts: lasts / 6, ..plan }).await?;
    let peak_mib = server.peak_mib()?;
    let mut crl_figures = Vec::new();
    if arguments.crl_entries > 0 {
        eprintln!("Loading a revocation list of {} entries", arguments.crl_entries);
        let list = long_list::measure(&installation, &driver, arguments.crl_entries).await?;
        crl_figures = vec![
            ("crl_load_s", rounded(list.load.as_secs_f64(), 2)),
            ("crl_load_mib", rounded(list.load_mib, 1)),
            ("crl_server_mib", rounded(server.peak_mib()?, 1)),
            ("crl_verify_p99_ms", rounded(list.meanwhile.quantile(0.99), 2)),
            ("crl_verify_max_ms", rounded(list.meanwhile.quantile(1.0), 2)),
            ("card_login_ms", rounded(list.login_ms[0], 3)),
            ("crl_card_login_ms", rounded(list.login_ms[1], 3)),
        ];
    }
    drop(server);
    let flood_figures = match arguments.slow_connections {
        0 => Vec::new(),
        count => flood::measure(&installation, &driver, count).await?,
    };

    let accepted = &driver.borrow().accepted;
    eprintln!("Looking for the events of {} accepted answers", accepted.len());
    reconcile(&installation, accepted, &[])?;
    let figures = vec![
        ("accepted_per_s", rounded(full.rate(), 0)),
        ("p99_ms", rounded(half.quantile(0.99), 2)),
        ("cpu_ms_per_accepted", rounded(cpu_ms / full.accepted(), 4)),
        ("rss_mib", rounded(peak_mib, 1)),
        ("one_client_p50_ms", rounded(alone.quantile(0.5), 3)),
        ("p50_ms", rounded(half.quantile(0.5), 2)),
        ("half_load_per_s", rounded(half.rate(), 0)),
        ("full_load_p99_ms", rounded(full.quantile(0.99), 2)),
        ("full_load_s", rounded(full.busy.as_secs_f64(), 1)),
        ("audited", accepted.len().into()),
        ("not_accepted", (full.expired + half.expired + alone.expired).into()),
        ("people", (*people).into()),
        ("connections", (*connections).into()),
        ("engine", if database.is_some() { "postgresql" } else { "sqlite" }.into()),
    ];
    Ok([figures, crl_figures, flood_figures].concat())
}

/// Returns the last step in which an earlier run had a code accepted.
async fn enrol(installation: &Installation, crowd: Crowd) -> Result<Step> {
    let app = installation.app().await?;
    crowd.enrol(&app).await?;
    let last = sql("SELECT at FROM audit_event WHERE kind = 'code_accepted'
                    ORDER BY id DESC LIMIT 1");
    let last: Option<Time> = last.value(&mut app.read()).await?;
    app.store().close().await;
    Ok(Step::at(last.unwrap_or_default().0))
}
