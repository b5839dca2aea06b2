//! `cardpass key`.

use std::path::PathBuf;

use anyhow::Result;
use cardpass_admin::maintenance::keys::{self, Rotated};
use cardpass_domain::AppState;
use cardpass_domain::config::Settings;
use cardpass_store::encryption::MasterKey;
use indicatif::{ProgressBar, ProgressStyle};

use super::context::{Context, operator};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Replace the master key, and encrypt the data anew. Servers can go on running
    Rotate {
        /// Take the key in this file, which the settings must then name [default: a new one, where the settings say]
        #[arg(long, value_name = "FILE")]
        new_key: Option<PathBuf>,
        /// The present key's file, if the settings already name the new place
        #[arg(long, value_name = "FILE")]
        old_key: Option<PathBuf>,
    },
}

pub async fn run(
    Command::Rotate { new_key, old_key }: Command,
    context: &mut Context<'_>,
) -> Result<()> {
    // After a rotation that was cut off, the database may be under the new key already.
    let files: Vec<PathBuf> = old_key.into_iter().chain(new_key.clone()).collect();
    let settings = Settings::load(&context.dir)?;
    let (app, old) = AppState::open_with(settings, &files, context.clock.clone()).await?;
    let style = ProgressStyle::with_template("Encrypted anew: {human_pos}")?;
    let bar = ProgressBar::no_length().with_style(style);
    let progress = |count| bar.set_position(count);
    let outcome = keys::rotate(&app, &operator(), &old, new_key.as_deref(), progress).await;
    bar.finish_and_clear();
    app.store().close().await;
    let rotated = outcome?;
    let Rotated { master_key, old_master_key, old_key_file, resealed } = &rotated;
    let text = format!("The master key is now {master_key}. Values encrypted anew: {resealed}.");
    context.say(&serde_json::to_value(&rotated)?, text)?;
    if let Some(file) = new_key {
        let file = file.display();
        context.note(format!(
            "Before the next start or command, have the settings name the key in {file}."
        ));
    }
    if MasterKey::is_on_token(master_key) {
        context.note("Back up the token, and make a backup.");
    } else {
        context.note("Keep a copy of the new key, give it to every node, and make a backup.");
    }
    let place = old_key_file.as_ref().map(|file| format!(", now in {}", file.display()));
    context.note(format!(
        "Each older backup needs the key that it was made under. Keep the last one, \
         {old_master_key}{}, and those that earlier or cut-off rotations have replaced.",
        place.unwrap_or_default()
    ));
    Ok(())
}
