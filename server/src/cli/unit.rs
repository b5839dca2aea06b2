//! `cardpass unit`.

use anyhow::Result;
use cardpass_admin::operations::{Principal, units};
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{Scope, Tree, UnitName};
use serde_json::json;

use super::context::Context;
use super::lookup;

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
    /// Move a unit; the staff roles that this affects become due for review
    Move {
        unit: UnitName,
        /// Its new place [default: the top]
        #[arg(long, value_name = "UNIT")]
        into: Option<UnitName>,
    },
    /// Remove a unit that nothing lies in
    Remove { unit: UnitName },
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let before = lookup::units(operator).await?;
    let (id, verb) = match command {
        Command::List => return list(&before, context),
        Command::Add { unit } => {
            let added = units::add_path(operator, &unit).await?;
            (added.id, if added.is_new { "is added" } else { "exists already" })
        }
        Command::Rename { unit, name } => {
            let unit = units::show(operator, before.find(UnitId::ROOT, &unit)?).await?;
            units::change(operator, unit.id, unit.parent.unwrap_or(UnitId::ROOT), &name, None)
                .await?;
            (unit.id, "is renamed")
        }
        Command::Move { unit, into } => {
            let unit = units::show(operator, before.find(UnitId::ROOT, &unit)?).await?;
            let parent = lookup::find_unit(operator, into.as_ref()).await?;
            units::change(operator, unit.id, parent, &unit.name, None).await?;
            (unit.id, "is moved")
        }
        Command::Remove { unit } => {
            let id = before.find(UnitId::ROOT, &unit)?;
            units::remove(operator, id).await?;
            (id, "is removed")
        }
    };
    let after = lookup::units(operator).await?;
    let name = if after.get(id).is_some() { after.full_name(id) } else { before.full_name(id) };
    context.say(&json!({"id": id.to_string(), "unit": name}), format!("The unit {name} {verb}."))
}

fn list(tree: &Tree, context: &mut Context<'_>) -> Result<()> {
    let mut units = tree.listed(&Scope::everywhere());
    units.retain(|(unit, _)| unit.id != UnitId::ROOT);
    let json =
        units.iter().map(|(unit, name)| json!({"id": unit.id.to_string(), "unit": name})).collect();
    context.list(&json, units.into_iter().map(|(_, name)| name))
}
