//! `cardpass api-key`.

use std::time::Duration;

use anyhow::Result;
use cardpass_admin::operations::Principal;
use cardpass_admin::operations::api_keys::{self, KeyDetails};
use cardpass_domain::people::unit::UnitName;
use cardpass_domain::relying_parties::address_range;
use cardpass_domain::relying_parties::keys::MAX_OVERLAP_HOURS;
use cardpass_domain::staff::Role;
use cardpass_domain::staff::api_key::NewKey;
use ipnet::IpNet;
use jiff::civil::Date;
use serde_json::json;

use super::context::Context;
use super::lookup;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a key, and print it as JSON, this once
    Add {
        /// What the audit log calls it
        name: String,
        /// data-entry, ra-officer, help-desk, administrator or auditor. Can be repeated
        #[arg(long = "role", value_name = "ROLE", required = true, value_delimiter = ',')]
        roles: Vec<Role>,
        /// Where its roles hold [default: everywhere]
        #[arg(long)]
        unit: Option<UnitName>,
        /// Its last day
        #[arg(long, value_name = "DATE")]
        until: Option<Date>,
        /// An address or range that it may call from. Can be repeated [default: anywhere]
        #[arg(long = "address", value_name = "RANGE", value_parser = address_range, value_delimiter = ',')]
        addresses: Vec<IpNet>,
    },
    /// List the keys
    List,
    /// Replace a key, and print the new one as JSON, this once
    Rotate {
        name: String,
        /// For how long the older key still works; 0 ends it at once
        #[arg(long, default_value_t = 24, value_name = "HOURS", value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_OVERLAP_HOURS)))]
        overlap_hours: u32,
        /// Its new last day [default: the one that it has]
        #[arg(long, value_name = "DATE")]
        until: Option<Date>,
    },
    /// End a key at once
    Remove { name: String },
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let zone = &operator.app().settings().issuer.time_zone;
    match command {
        Command::Add { name, roles, unit, until, addresses } => {
            let key = NewKey {
                name,
                roles: roles.into_iter().collect(),
                unit: lookup::find_unit(operator, unit.as_ref()).await?,
                addresses: addresses.into_iter().collect(),
                ends_at: until.map(|day| zone.end_of(day)),
            };
            let secret = api_keys::add(operator, &key).await?;
            context.print(json!({"name": key.name, "key": *secret}))
        }
        Command::Rotate { name, overlap_hours, until } => {
            let overlap = Duration::from_hours(overlap_hours.into());
            let secret = api_keys::rotate(operator, &name, overlap, until).await?;
            context.print(json!({"name": name, "key": *secret}))
        }
        Command::Remove { name } => {
            api_keys::remove(operator, &name).await?;
            context.say(&json!({"removed": name}), format!("The key {name} no longer works."))
        }
        Command::List => {
            let keys = api_keys::list(operator).await?;
            let describe = |key: &KeyDetails| {
                let roles: Vec<&str> = key.roles.iter().map(|role| role.name()).collect();
                let mut line = format!("{}: {} in {}", key.name, roles.join(", "), key.unit);
                if let Some(end) = key.ends_at {
                    line += &format!(" until {}", zone.last_day(end));
                }
                if !key.addresses.is_empty() {
                    line += &format!(", from {}", key.addresses.join(", "));
                }
                line
            };
            context.list(&json!(keys), keys.iter().map(describe))
        }
    }
}
