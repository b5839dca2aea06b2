//! `cardpass rp`.

use std::num::NonZeroU32;

use anyhow::Result;
use serde_json::{Value, json};

use super::{Context, begin};
use crate::relying_party::{self, Party};
use crate::support::Instance;
use crate::vocabulary::Level;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a relying party, and print its key as JSON, this once
    Add {
        /// What holders see in notices
        name: String,
        /// The least level of credential that it accepts
        #[arg(long, default_value = "low", value_name = "LEVEL")]
        min_level: Level,
        /// How many requests a second each node takes from it
        #[arg(long, default_value = "1000")]
        rate: NonZeroU32,
    },
    /// List the relying parties
    List,
}

pub async fn run(command: Command, instance: &Instance, context: &mut Context<'_>) -> Result<()> {
    match command {
        Command::Add { name, min_level, rate } => {
            let mut change = begin(instance).await?;
            let (party, key) = relying_party::add(&mut change, &name, min_level, rate).await?;
            change.commit().await?;
            let mut added = to_json(&party);
            added["key"] = key.expose().into();
            context.print(added)?;
            context.note("Hand the key to the party now: only its hash is kept.");
            Ok(())
        }
        Command::List => {
            let parties = relying_party::list(&mut instance.read()).await?;
            let lines = parties.iter().map(|Party { id, name, min_level, rate }| {
                format!("{id}  {name}: level {min_level} or above, {rate} requests a second")
            });
            context.list(&parties.iter().map(to_json).collect(), lines)
        }
    }
}

fn to_json(Party { id, name, min_level, rate }: &Party) -> Value {
    json!({"id": id.to_string(), "name": name, "min_level": min_level, "rate": rate})
}
