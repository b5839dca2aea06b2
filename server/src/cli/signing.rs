//! `cardpass signing`.

use std::time::Duration;

use anyhow::Result;
use cardpass_domain::AppState;
use cardpass_domain::relying_parties::signing::{self, Draft, Handover, Published, Purpose};
use serde_json::{Value, json};

use super::context::{Context, begin};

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

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    match command {
        Command::List => {
            let mut keys = Vec::new();
            for &purpose in Purpose::ALL {
                let published = signing::published(&mut app.read(), purpose).await?;
                keys.extend(published.iter().map(|key| describe(purpose, key)));
            }
            let (json, lines): (Vec<_>, Vec<_>) = keys.into_iter().unzip();
            context.list(&json.into(), lines.into_iter())
        }
        Command::Rotate { purpose, after_minutes, withdraw_older } => {
            let after = Handover::After(Duration::from_mins(after_minutes.into()));
            let (draft, mut change) = (Draft::generate(purpose).await?, begin(app).await?);
            let key = signing::rotate(
                &mut change,
                draft,
                if withdraw_older { Handover::Withdrawing } else { after },
            )
            .await?;
            change.commit().await?;
            let (json, line) = describe(purpose, &key);
            context.say(&json, line)
        }
    }
}

fn describe(
    purpose: Purpose,
    Published { jwk, signs_from, signs_until }: &Published,
) -> (Value, String) {
    let id = jwk.common.key_id.as_deref().unwrap_or_default();
    let until = signs_until.map(|end| format!(" until {}", end.minute())).unwrap_or_default();
    let json =
        json!({"id": id, "purpose": purpose, "signs_from": signs_from, "signs_until": signs_until});
    (json, format!("{id}  signs {purpose} from {}{until}", signs_from.minute()))
}
