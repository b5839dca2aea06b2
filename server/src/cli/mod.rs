//! The `cardpass` command.

mod api_key;
mod audit;
mod audit_extract;
mod backup;
mod bulk;
mod card;
mod check;
mod context;
mod help_desk;
mod import;
mod init;
mod key;
mod lookup;
mod party;
mod person;
mod profile;
mod provision;
mod request;
mod serve;
mod signing;
mod source;
mod staff;
mod statistics;
mod sync;
mod trust;
mod unit;

use std::ffi::OsString;
use std::io::Write;
use std::io::{self, BufReader, ErrorKind};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use cardpass_admin::operations::{Principal, lifecycle};
use cardpass_system::clock::{Clock, SystemClock};
use clap::{CommandFactory, Parser, Subcommand};

pub use context::Console;

use context::{Context, describe};

/// Turns an eID smart card into a credential on the holder's phone, and checks its codes.
#[derive(Parser)]
#[command(name = "cardpass", version)]
struct Arguments {
    /// The folder with the settings, the master key and, on SQLite, the database
    #[arg(long, global = true, env = "CARDPASS_DATA", default_value = "data", value_name = "DIR")]
    data: PathBuf,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Make the settings, the master key, the database and a TLS certificate
    Init(Box<init::Init>),
    /// Serve the portal, the card port and the APIs until interrupted
    Serve,
    /// Say what is wrong or unsafe in this installation
    Check(check::Check),
    /// Write the database to a new file, while the server runs. It never holds the master key
    Backup {
        /// It must not exist
        file: PathBuf,
    },
    /// Go back to a backup. Stop the server first
    Restore(backup::Restore),
    /// Upgrade the database, or move it to PostgreSQL
    #[command(subcommand)]
    Database(backup::Database),
    /// The master key
    #[command(subcommand)]
    Key(key::Command),
    /// The certificates of cards
    #[command(subcommand)]
    Card(card::Command),
    /// Print the script that completes commands in a shell
    Completions { shell: clap_complete::Shell },
    #[command(flatten)]
    Content(Content),
}

/// The commands that work on what an open installation holds.
#[derive(Subcommand)]
enum Content {
    /// The certification authorities whose cards may log in
    #[command(subcommand)]
    Trust(trust::Command),
    /// The people whom the issuer knows
    #[command(subcommand)]
    Person(Box<person::Command>),
    /// Requests for a credential, a correction or a deletion
    #[command(subcommand)]
    Request(request::Command),
    /// The accounts of the back office, and their roles
    #[command(subcommand)]
    Staff(staff::Command),
    /// The keys of the management API
    #[command(subcommand)]
    ApiKey(api_key::Command),
    /// The tree of units in which people and staff roles lie
    #[command(subcommand)]
    Unit(unit::Command),
    /// Count the people of each unit, and print that as CSV
    Statistics(statistics::Command),
    /// Send the warnings and make the locks, deletions and erasures that are due, as a server does hourly
    Lifecycle,
    /// The relying parties, and what each may do
    #[command(subcommand)]
    Rp(Box<party::Command>),
    /// The keys that sign ID tokens and receipts
    #[command(subcommand)]
    Signing(signing::Command),
    /// The systems that push users over SCIM
    #[command(subcommand)]
    Source(source::Command),
    /// The audit log
    #[command(subcommand)]
    Audit(Box<audit::Command>),
}

/// Runs the process's own command line.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let input = &mut BufReader::new(io::stdin());
    let console = Console { input, out: &mut io::stdout(), notes: &mut io::stderr() };
    let runtime = tokio::runtime::Runtime::new().map_err(anyhow::Error::from);
    // A backup that is dropped removes its unfinished file.
    let tidies_up = matches!(arguments.command, Command::Backup { .. });
    let command = async {
        tokio::select! {
            biased;
            Ok(()) = interruption(), if tidies_up => Err(anyhow::anyhow!("it was interrupted")),
            outcome = dispatch(arguments, Arc::new(SystemClock), console) => outcome,
        }
    };
    match runtime.and_then(|runtime| runtime.block_on(command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
            if kind != Some(ErrorKind::BrokenPipe) {
                writeln!(io::stderr(), "error: {}", describe(&error)).ok();
            }
            ExitCode::FAILURE
        }
    }
}

/// Waits for SIGINT or SIGTERM.
async fn interruption() -> io::Result<()> {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let mut terminate = signal(SignalKind::terminate())?;
        tokio::select! {
            interrupted = tokio::signal::ctrl_c() => interrupted,
            _ = terminate.recv() => Ok(()),
        }
    }
    #[cfg(not(unix))]
    tokio::signal::ctrl_c().await
}

/// Runs a command line, without the program's name, on a given clock.
pub async fn run(
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
    clock: Arc<dyn Clock>,
    console: Console<'_>,
) -> Result<()> {
    let mut words = vec![OsString::from("cardpass")];
    words.extend(arguments.into_iter().map(Into::into));
    let arguments = Arguments::try_parse_from(words)?;
    dispatch(arguments, clock, console).await.map_err(|error| anyhow::anyhow!(describe(&error)))
}

async fn dispatch(arguments: Arguments, clock: Arc<dyn Clock>, console: Console<'_>) -> Result<()> {
    let Arguments { data: dir, json, command } = arguments;
    let context = &mut Context { dir, clock, json, console };
    match command {
        Command::Init(init) => init::run(*init, context).await,
        Command::Serve => serve::run(context).await,
        Command::Check(check) => check::run(check, context).await,
        Command::Backup { file } => {
            let app = context.open().await?;
            let outcome = backup::make(&file, &app, context).await;
            app.store().close().await;
            outcome
        }
        Command::Restore(restore) => backup::restore(restore, context).await,
        Command::Database(command) => backup::database(command, context).await,
        Command::Key(command) => key::run(command, context).await,
        Command::Card(command) => card::run(command, context).await,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cardpass", &mut script);
            Ok(context.console.out.write_all(&script)?)
        }
        Command::Content(command) => on_content(command, context).await,
    }
}

async fn on_content(command: Content, context: &mut Context<'_>) -> Result<()> {
    if let Content::Audit(audit) = &command
        && let Some(verify) = audit.standalone()
    {
        return verify.run(None, context).await;
    }
    let app = &context.open().await?;
    let operator = &Principal::operator(app, context::operator_name());
    let outcome = match command {
        Content::Trust(command) => trust::run(command, operator, context).await,
        Content::Person(command) => person::run(*command, operator, context).await,
        Content::Request(command) => request::run(command, operator, context).await,
        Content::Staff(command) => staff::run(command, operator, context).await,
        Content::ApiKey(command) => api_key::run(command, operator, context).await,
        Content::Unit(command) => unit::run(command, operator, context).await,
        Content::Statistics(command) => statistics::run(command, operator, context).await,
        Content::Lifecycle => take_due_steps(operator, context).await,
        Content::Rp(command) => party::run(*command, operator, context).await,
        Content::Signing(command) => signing::run(command, operator, context).await,
        Content::Source(command) => source::run(command, operator, context).await,
        Content::Audit(command) => audit::run(*command, operator, context).await,
    };
    app.store().close().await;
    outcome
}

async fn take_due_steps(operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let taken = lifecycle::take_due_steps(operator).await?;
    let text = format!("People for whom a step was due: {}.", taken.people);
    context.say(&serde_json::to_value(taken)?, text)
}
