//! `cardpass backup`, `restore` and `database`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cardpass_admin::maintenance::backup;
use cardpass_admin::maintenance::restore::{self, Choice, LostPhones, Restored};
use cardpass_domain::AppState;
use cardpass_domain::config::Settings;
use cardpass_store::{Store, Upgrade};
use serde_json::json;

use super::context::{Context, operator};

#[derive(clap::Args)]
pub struct Restore {
    /// What `cardpass backup` wrote
    file: PathBuf,
    /// An audit export with the events after the backup; repeat it for several, in their order [default: those in the present SQLite database]
    #[arg(long, value_name = "FILE")]
    audit: Vec<PathBuf>,
    /// The master key that the backup was made under, if it has been replaced
    #[arg(long, value_name = "FILE")]
    old_key: Option<PathBuf>,
    /// Suspend every phone, disable every party, end all keys of parties, sources and the management API, and remove every staff role
    #[arg(long)]
    lock_down: bool,
    /// Let all come back that was deleted, disabled or removed after the backup
    #[arg(long, conflicts_with = "lock_down")]
    accept_revival: bool,
}

#[derive(clap::Subcommand)]
pub enum Database {
    /// Back the database up and migrate it to this version, as any command would. Stop all servers first
    Migrate {
        /// Say what it would do, and change nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Copy the SQLite database into an empty one on PostgreSQL. Stop the server first
    Move {
        /// postgres://USER@HOST/NAME
        url: String,
    },
}

pub async fn make(file: &Path, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    ensure!(file != Path::new("-"), "a backup goes into a file, and not to standard output");
    let made = backup::make(app, operator(), file).await?;
    let mut json = serde_json::to_value(&made)?;
    json["file"] = file.display().to_string().into();
    json["holds_master_key"] = false.into();
    let text = format!(
        "Wrote {}, with the audit log up to event {} or later.\n\
         It does not hold the master key ({}), and is useless without it. Keep the two apart.",
        file.display(),
        made.event,
        made.master_key,
    );
    if let Some(cause) = &made.not_recorded {
        context.note(format!(
            "warning: the backup is whole, but neither the audit log nor `cardpass check` knows \
             of it, since {cause}"
        ));
    }
    context.say(&json, text)
}

pub async fn restore(given: Restore, context: &mut Context<'_>) -> Result<()> {
    let mut restore = restore::Restore::new(given.file);
    restore.exports = given.audit;
    restore.old_key = given.old_key;
    restore.choice = match (given.lock_down, given.accept_revival) {
        (true, _) => Choice::LockDown,
        (_, true) => Choice::Revive,
        _ => Choice::Reapply,
    };
    let restored =
        restore.run(Settings::load(&context.dir)?, operator(), context.clock.clone()).await?;
    let Restored {
        backup_at, known_until, later_events, reapplied, lost, previous_database, ..
    } = &restored;
    let listed = |counts: &BTreeMap<_, _>| {
        let counts: Vec<String> =
            counts.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        if counts.is_empty() { "nothing".into() } else { counts.join(", ") }
    };
    let mut text = format!(
        "Restored the backup of {backup_at}. Sessions and activations have ended.\n\
         Later events in the log: {later_events}.\n\
         Carried out again: {}.\nLost, and to be done again: {}.",
        listed(reapplied),
        listed(lost),
    );
    if !restored.lost_phones.is_empty() {
        text +=
            "\nThese people must activate their phones again. Those with a name here get a mail:";
    }
    for LostPhones { id, name, phones, .. } in &restored.lost_phones {
        let id = id.as_deref().unwrap_or("(the export has no details)");
        let name = name.as_deref().unwrap_or("(added after the backup)");
        text += &format!("\n  {id} {name}, phones: {phones}");
    }
    context.say(&serde_json::to_value(&restored)?, text)?;
    match restore.choice {
        Choice::Reapply => context.note(format!(
            "warning: the log ends at {known_until}. If the issuer was in use after that, all that \
             was then deleted, disabled or removed is back: before you serve, restore again with \
             a later export or with --lock-down"
        )),
        Choice::LockDown => context.note(
            "Holders lift their phones' suspension on the portal, with the card. Let the others in \
             with `rp enable` and `rp rotate`, `source rotate`, `api-key rotate` and `staff add`. People who were \
             suspended or deleted, and CAs that were removed, are back unless the log knew of it.",
        ),
        Choice::Revive => context
            .note("warning: all that was deleted, disabled or removed after the backup is back"),
    }
    if let Some(file) = previous_database {
        if !restored.has_read_previous {
            context.note(
                "warning: the log of the database from before could not be read to its end, or \
                 is another installation's",
            );
        }
        context.note(format!(
            "The database from before is now {}. Delete it once all is well.",
            file.display()
        ));
    }
    Ok(())
}

pub async fn database(command: Database, context: &mut Context<'_>) -> Result<()> {
    match command {
        Database::Migrate { dry_run } => migrate(dry_run, context).await,
        Database::Move { url } => move_to(&url, context).await,
    }
}

async fn migrate(is_dry: bool, context: &mut Context<'_>) -> Result<()> {
    let upgrade = Store::plan_upgrade(&Settings::load(&context.dir)?.store).await?;
    let Upgrade { from, to, steps, backup } = &upgrade;
    if !is_dry {
        context.open().await?.store().close().await;
    }
    let mut text = match (steps.is_empty(), is_dry) {
        (true, _) => format!("The database has version {to}, and needs no migration."),
        (false, true) => format!("Nothing has changed. Version {from} would become {to}:"),
        (false, false) => format!("Version {from} has become {to}:"),
    };
    if let Some(dir) = backup {
        text += &format!("\n  First, a backup goes to {}.", dir.display());
    }
    for (version, step) in (from + 1..).zip(steps) {
        text += &format!("\n  Migration {version} {step}.");
    }
    let mut json = json!(upgrade);
    json["dry_run"] = is_dry.into();
    context.say(&json, text)
}

async fn move_to(url: &str, context: &mut Context<'_>) -> Result<()> {
    let from = Settings::load(&context.dir)?;
    let to = from.on_database(url.parse().context("the database's URL cannot be read")?)?;
    let file = from.store.sqlite_file().context("the database is on PostgreSQL already")?;
    ensure!(to.store.sqlite_file().is_none(), "it can only be moved to postgres://USER@HOST/NAME");
    let rows = backup::move_database(from, to, operator(), context.clock.clone()).await?;
    context.say(&json!({"rows": rows}), format!("Moved {rows} rows to PostgreSQL."))?;
    context.note(format!(
        "Now put that URL into the setting database. {} is out of service, and serves as a backup.",
        file.display()
    ));
    Ok(())
}
