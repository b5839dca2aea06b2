//! `cardpass audit`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context as _, Result, bail};
use cardpass_admin::operations::{self, Principal};
use cardpass_domain::AppState;
use cardpass_domain::audit::{
    self, Checker, End, Entry, Export, ExportError, Flaw, MAX_LINE, PublicKey, Range, Report,
};
use cardpass_domain::ids::PersonId;
use cardpass_store::InternalError;
use cardpass_system::clock::Time;
use cardpass_system::files::{self, Lines};
use serde_json::json;

use super::audit_extract;
use super::context::Context;

const FOLLOW_POLL: Duration = Duration::from_millis(500);
/// A connection to a host that has vanished would wait for ever.
const READ_TIMEOUT: Duration = Duration::from_secs(30);
const MAX_KEY_FILE: u64 = 16 * 1024;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print events as JSON Lines
    Export(Selection),
    /// Print the public key that checks the log's signatures
    Key {
        /// In the form that OpenSSL reads
        #[arg(long)]
        pem: bool,
    },
    /// Check an export, or the log in the database, and name the first bad event
    Verify(Verify),
    /// Remove all events that are older than the setting audit_months
    Prune,
    /// Print the person whom events name by an id
    Trace {
        /// The 16 digits of an event's field "person"
        person: String,
    },
}

#[derive(clap::Args)]
pub struct Selection {
    /// Begin with this event
    #[arg(long, value_name = "ID", value_parser = clap::value_parser!(i64).range(1..))]
    from: Option<i64>,
    /// End with this event
    #[arg(long, value_name = "ID", value_parser = clap::value_parser!(i64).range(1..))]
    to: Option<i64>,
    /// Begin at this time, such as 2026-12-25 or 2026-12-25T14:05:00Z
    #[arg(long, value_name = "TIME", conflicts_with = "from")]
    since: Option<Time>,
    /// End before this time
    #[arg(long, value_name = "TIME", conflicts_with = "to")]
    until: Option<Time>,
    /// Go on printing new events until interrupted
    #[arg(long, conflicts_with_all = ["to", "until"])]
    follow: bool,
    /// Leave out personal details; the export still verifies
    #[arg(long)]
    no_details: bool,
    #[command(flatten)]
    filters: audit_extract::Filters,
}

#[derive(clap::Args)]
pub struct Verify {
    /// An export, or - for standard input [default: the log in the database]
    file: Option<PathBuf>,
    /// What `audit key` printed, or a file that holds it [default: the installation's]
    #[arg(long, value_name = "KEY")]
    public_key: Option<String>,
    /// A file of checkpoints that were kept apart from the log
    #[arg(long, alias = "checkpoints", value_name = "FILE")]
    checkpoint: Vec<PathBuf>,
}

impl Command {
    /// The check, if it has all that it needs without a data folder.
    pub fn standalone(&self) -> Option<&Verify> {
        match self {
            Self::Verify(verify) if verify.file.is_some() && verify.public_key.is_some() => {
                Some(verify)
            }
            _ => None,
        }
    }
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let app = operator.app();
    match command {
        Command::Export(selection) => export(selection, operator, context).await,
        Command::Key { pem } => {
            let key = PublicKey::of(app.vault());
            context.say(&key.to_json(), if pem { key.to_pem() } else { key.to_string() })
        }
        Command::Verify(verify) => verify.run(Some(app), context).await,
        Command::Prune => {
            let removed = operations::audit::prune(operator).await?;
            context.say(&json!({"removed": removed}), format!("Events removed: {removed}."))
        }
        Command::Trace { person: typed } => {
            let id: PersonId = typed.parse().ok().with_context(|| {
                format!(
                    "{typed:?} is not the 16 digits of an event's field \"person\"; for the events \
                     of somebody whom you know, run `cardpass audit export --person ID`"
                )
            })?;
            let person = operations::audit::trace(operator, id).await?;
            let person =
                person.with_context(|| format!("nobody in the register has the id {id}"))?;
            let name = person.full_name();
            let number = person.record.national_id.as_str();
            context.say(&json!({"id": number, "name": name}), format!("{name} ({number})"))
        }
    }
}

async fn export(
    selection: Selection,
    operator: &Principal,
    context: &mut Context<'_>,
) -> Result<()> {
    let Selection { from, to, since, until, follow, no_details, filters } = selection;
    let has_ids_reversed = from.zip(to).is_some_and(|(from, to)| from > to);
    let has_times_reversed = since.zip(until).is_some_and(|(since, until)| since > until);
    if has_ids_reversed || has_times_reversed {
        bail!("the range ends before it begins");
    }
    let end = |id: Option<i64>, time: Option<Time>| id.map(End::Event).or(time.map(End::Time));
    let range = Range { from: end(from, since), to: end(to, until) };
    if !filters.is_empty() {
        return filters.export(range, !no_details, operator, context).await;
    }
    let mut export = operations::audit::export(operator, range, !no_details).await?;
    let mut text = Vec::new();
    let mut is_empty = true;
    loop {
        let page = if follow {
            await_page(&mut export, operator.app(), context).await?
        } else {
            export.next_page().await?
        };
        if page.is_empty() {
            break;
        }
        text.clear();
        for entry in &page {
            serde_json::to_writer(&mut text, entry)?;
            text.push(b'\n');
        }
        context.console.out.write_all(&text)?;
        context.console.out.flush()?;
        is_empty = false;
    }
    if is_empty {
        context.note("The log has no event in this range.");
    }
    Ok(())
}

/// Waits for the next events, through any outage of the database.
async fn await_page(
    export: &mut Export,
    app: &AppState,
    context: &mut Context<'_>,
) -> Result<Vec<Entry>> {
    let mut is_down = false;
    loop {
        let failure = match tokio::time::timeout(READ_TIMEOUT, export.next_page_so_far()).await {
            Ok(Ok(page)) => {
                if std::mem::take(&mut is_down) {
                    context.note("The database answers again, and the export goes on.");
                }
                if !page.is_empty() {
                    return Ok(page);
                }
                None
            }
            Ok(Err(ExportError::Internal(error @ InternalError::Store(_)))) => {
                Some(error.to_string())
            }
            Ok(Err(lasting)) => return Err(lasting.into()),
            Err(_elapsed) => Some("the database does not answer".to_owned()),
        };
        if let Some(failure) = failure.filter(|_| !is_down) {
            context.note(format!("warning: {failure}; the export waits for it"));
            is_down = true;
        }
        tokio::join!(tokio::time::sleep(FOLLOW_POLL), app.store().follow_primary());
    }
}

impl Verify {
    pub async fn run(&self, app: Option<&AppState>, context: &mut Context<'_>) -> Result<()> {
        let key = match &self.public_key {
            Some(given) => read_key(given).context("--public-key cannot be used")?,
            None => PublicKey::of(app.context("give --public-key")?.vault()),
        };
        let mut checker = Checker::new(key);
        for path in &self.checkpoint {
            if let Some((flaw, place)) = add_checkpoints(&mut checker, path, context)? {
                return fail(flaw, context).context(place);
            }
        }
        let outcome = match &self.file {
            Some(path) => check_file(checker, path)?,
            None => checker.stored(app.context("give an export")?).await?,
        };
        match outcome {
            Ok(report) => {
                if !self.checkpoint.is_empty() && report.held_checkpoints == 0 {
                    context.note("warning: none of your checkpoints lies within this export");
                }
                let mut json = serde_json::to_value(&report)?;
                json["valid"] = true.into();
                context.say(&json, describe(&report))
            }
            Err(flaw) => fail(flaw, context),
        }
    }
}

fn fail(flaw: Flaw, context: &mut Context<'_>) -> Result<()> {
    if context.json {
        context.print(json!({"valid": false, "event": flaw.event, "reason": flaw.to_string()}))?;
    }
    Err(flaw.into())
}

fn read_key(given: &str) -> Result<PublicKey> {
    match given.parse() {
        Err(_) if Path::new(given).exists() => {
            Ok(files::read_text(given.as_ref(), MAX_KEY_FILE)?.parse()?)
        }
        parsed => Ok(parsed.context("it names no file")?),
    }
}

/// Returns the flaw of the first checkpoint that has one, and where that stands.
fn add_checkpoints(
    checker: &mut Checker,
    path: &Path,
    context: &mut Context<'_>,
) -> Result<Option<(Flaw, String)>> {
    let mut lines = Lines::open(path, MAX_LINE)?;
    let mut is_empty = true;
    while let Some((number, line)) = lines.next_filled()? {
        let place = || format!("{}, line {number}", path.display());
        let line = line.with_context(place)?;
        match serde_json::from_str(line.trim_end()) {
            // A full disk leaves such a line, and the next checkpoint covers what it said.
            Err(error) if error.is_eof() && line.starts_with('{') => {
                context.note(format!("warning: {} is cut off, and is left out", place()));
            }
            read => {
                let checkpoint = read.context("it is no checkpoint").with_context(place)?;
                if let Err(flaw) = checker.add_checkpoint(&checkpoint) {
                    return Ok(Some((flaw, place())));
                }
                is_empty = false;
            }
        }
    }
    if is_empty {
        bail!("{} holds no checkpoint", path.display());
    }
    Ok(None)
}

fn check_file(mut checker: Checker, path: &Path) -> Result<Result<Report, Flaw>> {
    let mut lines = Lines::open(path, MAX_LINE)?;
    while let Some((number, line)) = lines.next_filled()? {
        let line = line.map_err(|cause| checker.unreadable(cause));
        if let Err(mut flaw) = line.and_then(|line| checker.line(line)) {
            if let audit::Cause::Unreadable(cause) = &mut flaw.cause {
                *cause = format!("line {number}: {cause}");
            }
            return Ok(Err(flaw));
        }
    }
    Ok(checker.finish())
}

fn describe(report: &Report) -> String {
    let Report { first, last, exported_at, checkpoints, held_checkpoints, .. } = report;
    let extent = if report.whole { "the whole log" } else { "a part of the log" };
    let pruned = report
        .pruned_before
        .map(|before| format!(" The earlier ones were pruned as older than {}.", before.date()));
    let pruned = pruned.unwrap_or_default();
    format!(
        "Events {first} to {last} are sound: {extent}, as of {exported_at}.{pruned}\n\
         Checkpoints within: {checkpoints}. Your own checkpoints that agree: {held_checkpoints}. \
         Events without their personal details: {}.",
        report.without_details
    )
}
