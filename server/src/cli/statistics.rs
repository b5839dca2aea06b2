//! `cardpass statistics`.

use anyhow::Result;
use cardpass_admin::operations::Principal;
use cardpass_admin::operations::statistics::{self, Line};
use cardpass_domain::people::unit::UnitName;
use serde_json::Value;

use super::context::Context;
use super::lookup;

#[derive(clap::Args)]
pub struct Command {
    /// Only this unit and those below it
    #[arg(long)]
    unit: Option<UnitName>,
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let unit = lookup::find_unit(operator, command.unit.as_ref()).await?;
    let lines = statistics::count(operator, unit).await?;
    if context.json {
        return context.print(lines.iter().map(Line::to_json).collect::<Value>());
    }
    Ok(context.console.out.write_all(&statistics::to_csv(&lines))?)
}
