//! `cardpass source`.

use anyhow::{Result, ensure};
use cardpass_admin::provisioning::scim::sources::{self, ScimSource};
use cardpass_admin::provisioning::scim::{self, Wanted};
use cardpass_domain::AppState;
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{self, Tree, UnitName};
use cardpass_handlers::scim::BASE;
use serde_json::{Value, json};

use super::context::{Context, begin, operator};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a source, and print its key as JSON, this once
    Add {
        /// What the audit log and its affiliations call it
        name: String,
        /// The unit within which it reaches people [default: the whole issuer]
        #[arg(long)]
        unit: Option<UnitName>,
    },
    /// List the sources
    List,
    /// Replace a source's key at once, and print the new one as JSON, this once
    Rotate {
        /// The source's name
        name: String,
    },
    /// Remove a source and end its affiliations, after a question that gives their number
    Remove {
        /// The source's name
        name: String,
        /// Do not ask
        #[arg(long, short)]
        yes: bool,
    },
}

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (name, new_in) = match command {
        Command::List => return list(app, context).await,
        Command::Remove { name, yes } => return remove(&name, yes, app, context).await,
        Command::Add { name, unit } => (name, Some(unit)),
        Command::Rotate { name } => (name, None),
    };
    let mut change = begin(app).await?;
    let tree = unit::lock(&mut change).await?;
    let (source, key) = match new_in {
        Some(unit) => {
            let unit = unit.map_or(Ok(UnitId::ROOT), |name| tree.find(UnitId::ROOT, &name))?;
            sources::add(&mut change, &name, unit).await?
        }
        None => sources::rotate(&mut change, &name).await?,
    };
    change.commit().await?;
    let mut shown = to_json(&source, &tree);
    shown["url"] = format!("{}{}", app.settings().issuer.url, BASE).into();
    shown["key"] = key.expose().into();
    context.print(shown)?;
    context.note("Hand the key to the source now: only its hash is kept.");
    Ok(())
}

async fn list(app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let conn = &mut app.read();
    let (tree, mut all, mut lines) = (Tree::load(conn).await?, Vec::new(), Vec::new());
    for source in sources::list(conn).await? {
        let users = scim::count(conn, &source, &Wanted::All).await?;
        lines.push(format!("{}: in {}, users: {users}", source.name, tree.full_name(source.unit)));
        let mut shown = to_json(&source, &tree);
        shown["users"] = users.into();
        all.push(shown);
    }
    context.list(&all.into(), lines.into_iter())
}

async fn remove(name: &str, yes: bool, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let ending = sources::live_affiliations(&mut app.read(), name).await?;
    if ending > 0 && !yes {
        let question = format!(
            "Removing {name} ends its affiliations: {ending}. People who have no other are locked \
             after their grace period. Remove it?"
        );
        ensure!(
            context.confirm(&question)?,
            "nothing was removed; to end the affiliations of {name} ({ending}), answer yes or add --yes"
        );
    }
    let users = sources::remove(app, &operator(), name).await?;
    let text = format!("Removed {name}. Affiliations that have ended: {ending}.");
    context.say(&json!({"name": name, "users": users, "affiliations_ended": ending}), text)
}

fn to_json(source: &ScimSource, tree: &Tree) -> Value {
    json!({"name": source.name, "unit": tree.full_name(source.unit)})
}
