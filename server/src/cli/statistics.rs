//! `cardpass statistics`.

use anyhow::Result;
use cardpass_admin::operations::statistics::{self, Line, Stage};
use cardpass_domain::AppState;
use cardpass_domain::people::unit::{Tree, UnitName};
use serde_json::{Value, json};

use super::context::Context;
use super::unit;

#[derive(clap::Args)]
pub struct Command {
    /// Only this unit and those below it
    #[arg(long)]
    unit: Option<UnitName>,
}

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let conn = &mut app.read();
    let tree = Tree::load(conn).await?;
    let lines = statistics::of(conn, &tree, unit::named(&tree, command.unit.as_ref())?).await?;
    if context.json {
        return context.print(Value::from_iter(lines.iter().map(to_json)));
    }
    Ok(context.console.out.write_all(&statistics::to_csv(&lines))?)
}

fn to_json(line: &Line) -> Value {
    let mut all = json!({"unit": line.unit, "total": line.total()});
    Stage::ALL.iter().zip(line.counts).for_each(|(stage, count)| all[stage.name()] = count.into());
    all
}
