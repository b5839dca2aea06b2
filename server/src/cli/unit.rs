//! `cardpass unit`.

use anyhow::{Context as _, Result};
use cardpass_domain::AppState;
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{self, Scope, Tree, Unit, UnitName};
use cardpass_domain::staff::{self, Granter};
use serde_json::json;

use super::context::{Context, begin};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a unit, and any above it that are missing
    Add {
        /// Such as "Zagreb/First school"
        unit: UnitName,
    },
    /// List the units
    List,
    /// Give a unit another name
    Rename { unit: UnitName, name: String },
    /// Move a unit; the staff rights that this affects become due for review
    Move {
        unit: UnitName,
        /// Its new place [default: the top]
        #[arg(long, value_name = "UNIT")]
        into: Option<UnitName>,
    },
    /// Remove a unit that nothing lies in
    Remove { unit: UnitName },
}

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let (mut change, by) = (begin(app).await?, Granter::Operator);
    let mut tree = unit::lock(&mut change).await?;
    let (id, verb) = match command {
        Command::List => {
            drop(change);
            let units = tree.listed(&Scope::everywhere()).split_off(1);
            let all =
                units.iter().map(|(unit, name)| json!({"id": unit.id.to_string(), "unit": name}));
            return context.list(&all.collect(), units.iter().map(|(_, name)| name.clone()));
        }
        Command::Add { unit } => {
            let id = tree.find_or_draft(UnitId::ROOT, &unit)?;
            let verb = if tree.drafted().is_empty() { "exists already" } else { "is added" };
            unit::save_drafts(&mut change, &mut tree).await.map(|()| (id, verb))?
        }
        Command::Rename { unit, name } => {
            let unit = named(&tree, Some(&unit))?;
            let parent = unit.parent.unwrap_or(UnitId::ROOT);
            staff::reorganise(&mut change, by, unit.id, parent, &name).await?;
            (unit.id, "is renamed")
        }
        Command::Move { unit, into } => {
            let unit = named(&tree, Some(&unit))?;
            let parent = named(&tree, into.as_ref())?.id;
            staff::reorganise(&mut change, by, unit.id, parent, &unit.name).await?;
            (unit.id, "is moved")
        }
        Command::Remove { unit } => {
            let id = tree.find(UnitId::ROOT, &unit)?;
            staff::remove_unit(&mut change, by, id).await.map(|()| (id, "is removed"))?
        }
    };
    let after = Tree::load(&mut change).await?;
    change.commit().await?;
    let name = if after.get(id).is_some() { after } else { tree }.full_name(id);
    context.say(&json!({"id": id.to_string(), "unit": name}), format!("The unit {name} {verb}."))
}

/// The unit that an argument names, or else the whole issuer.
pub fn named<'a>(tree: &'a Tree, name: Option<&UnitName>) -> Result<&'a Unit> {
    let id = name.map_or(Ok(UnitId::ROOT), |name| tree.find(UnitId::ROOT, name))?;
    tree.get(id).context("the unit is gone")
}
