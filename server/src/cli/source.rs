//! `cardpass source`.

use anyhow::{Result, ensure};
use cardpass_admin::provisioning::scim::sources::{self, ScimSource};
use cardpass_admin::provisioning::scim::{self, Wanted};
use cardpass_domain::Instance;
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{self, Tree, UnitName};
use cardpass_handlers::scim::BASE;
use serde_json::{Value, json};

use super::{Context, begin, operator};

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

pub async fn run(command: Command, instance: &Instance, context: &mut Context<'_>) -> Result<()> {
    let (name, new_in) = match command {
        Command::List => return list(instance, context).await,
        Command::Remove { name, yes } => return remove(&name, yes, instance, context).await,
        Command::Add { name, unit } => (name, Some(unit)),
        Command::Rotate { name } => (name, None),
    };
    let mut change = begin(instance).await?;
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
    shown["url"] = format!("{}{}", instance.settings().issuer.url, BASE).into();
    shown["key"] = key.expose().into();
    context.print(shown)?;
    context.note("Hand the key to the source now: only its hash is kept.");
    Ok(())
}

async fn list(instance: &Instance, context: &mut Context<'_>) -> Result<()> {
    let view = &mut instance.read();
    let (tree, mut all, mut lines) = (Tree::load(view).await?, Vec::new(), Vec::new());
    for source in sources::list(view).await? {
        let users = scim::count(view, &source, &Wanted::All).await?;
        lines.push(format!("{}: in {}, users: {users}", source.name, tree.full_name(source.unit)));
        let mut shown = to_json(&source, &tree);
        shown["users"] = users.into();
        all.push(shown);
    }
    context.list(&all.into(), lines.into_iter())
}

async fn remove(
    name: &str,
    yes: bool,
    instance: &Instance,
    context: &mut Context<'_>,
) -> Result<()> {
    let ending = sources::live_affiliations(&mut instance.read(), name).await?;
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
    let users = sources::remove(instance, &operator(), name).await?;
    let text = format!("Removed {name}. Affiliations that have ended: {ending}.");
    context.say(&json!({"name": name, "users": users, "affiliations_ended": ending}), text)
}

fn to_json(source: &ScimSource, tree: &Tree) -> Value {
    json!({"name": source.name, "unit": tree.full_name(source.unit)})
}
