//! `cardpass signing`.

use std::time::Duration;

use anyhow::Result;
use cardpass_admin::operations::{Principal, signing_keys};
use cardpass_domain::relying_parties::signing::{Handover, Published, Purpose};
use serde_json::{Value, json};

use super::context::Context;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the keys that are published
    List,
    /// Publish a new key, and have it take over
    Rotate {
        /// What it signs: tokens or receipts
        purpose: Purpose,
        /// How long parties have to fetch it before it signs
        #[arg(long, default_value_t = 60, value_name = "MINUTES", value_parser = clap::value_parser!(u32).range(..=43_200))]
        after_minutes: u32,
        /// Sign with it at once and withdraw the older keys, as after a theft. What they signed no longer verifies
        #[arg(long, conflicts_with = "after_minutes")]
        withdraw_older: bool,
    },
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    match command {
        Command::List => {
            let mut json = Vec::new();
            let mut lines = Vec::new();
            for &purpose in Purpose::ALL {
                for key in signing_keys::list(operator, purpose).await? {
                    json.push(to_json(purpose, &key));
                    lines.push(describe(purpose, &key));
                }
            }
            context.list(&json.into(), lines.into_iter())
        }
        Command::Rotate { purpose, after_minutes, withdraw_older } => {
            let handover = if withdraw_older {
                Handover::Withdrawing
            } else {
                Handover::After(Duration::from_mins(after_minutes.into()))
            };
            let key = signing_keys::rotate(operator, purpose, handover).await?;
            context.say(&to_json(purpose, &key), describe(purpose, &key))
        }
    }
}

fn to_json(purpose: Purpose, key: &Published) -> Value {
    json!({"id": key_id(key), "purpose": purpose, "signs_from": key.signs_from, "signs_until": key.signs_until})
}

fn describe(purpose: Purpose, key: &Published) -> String {
    let until = key.signs_until.map(|end| format!(" until {}", end.minute())).unwrap_or_default();
    format!("{}  signs {purpose} from {}{until}", key_id(key), key.signs_from.minute())
}

fn key_id(key: &Published) -> &str {
    key.jwk.common.key_id.as_deref().unwrap_or_default()
}
