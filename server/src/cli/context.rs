//! What every command works with: its console, its installation and its operator.

use std::fmt::Display;
use std::io::{BufRead, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use cardpass_domain::AppState;
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::config::Settings;
use cardpass_domain::people::update;
use cardpass_system::clock::Clock;

use super::MAX_ANSWER;

/// Where a command prints, and reads answers.
pub struct Console<'a> {
    /// The answers to its questions.
    pub input: &'a mut (dyn BufRead + Send),
    /// Its result.
    pub out: &'a mut (dyn Write + Send),
    /// Warnings and advice.
    pub notes: &'a mut (dyn Write + Send),
}

/// What every command gets.
pub(super) struct Context<'a> {
    pub(crate) dir: PathBuf,
    pub(crate) clock: Arc<dyn Clock>,
    pub(crate) json: bool,
    pub(crate) console: Console<'a>,
}

/// An error with those of its causes that it does not state itself.
pub(super) fn describe(error: &anyhow::Error) -> String {
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), |told, cause| {
        if told.contains(&cause) { told } else { format!("{told}: {cause}") }
    })
}

impl Context<'_> {
    pub(crate) async fn open(&mut self) -> Result<AppState> {
        Ok(AppState::open(Settings::load(&self.dir)?, self.clock.clone()).await?)
    }

    /// Prints a result, for a program or for a person.
    pub(crate) fn say(&mut self, json: &serde_json::Value, text: impl Display) -> Result<()> {
        if self.json { self.print(json) } else { self.print(text) }
    }

    pub(crate) fn print(&mut self, line: impl Display) -> Result<()> {
        writeln!(self.console.out, "{line}")?;
        Ok(self.console.out.flush()?)
    }

    /// Prints a list, with a line for each item.
    pub(crate) fn list(
        &mut self,
        json: &serde_json::Value,
        lines: impl Iterator<Item = String>,
    ) -> Result<()> {
        let text = Vec::from_iter(lines).join("\n");
        self.say(json, if text.is_empty() { "There is none." } else { &text })
    }

    /// Asks on standard input. No answer is a no.
    pub(crate) fn confirm(&mut self, question: &str) -> Result<bool> {
        write!(self.console.notes, "{question} [y/N] ")?;
        self.console.notes.flush()?;
        let mut answer = String::new();
        (&mut self.console.input).take(MAX_ANSWER).read_line(&mut answer)?;
        Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
    }

    pub(crate) fn note(&mut self, line: impl Display) {
        writeln!(self.console.notes, "{line}").ok();
    }
}

/// Begins a change under the operator's name.
pub(super) async fn begin(app: &AppState) -> Result<Change> {
    Ok(Change::begin(app, operator()).await?)
}

/// The same, for a change in the register.
pub(super) async fn begin_update(app: &AppState) -> Result<Change> {
    let mut change = begin(app).await?;
    update::lock(&mut change).await?;
    Ok(change)
}

/// The account that runs the command, and behind `sudo` also the one that called it.
pub(super) fn operator() -> Actor {
    let account = whoami::username().unwrap_or_else(|_| "unknown".to_owned());
    let caller = std::env::var("SUDO_USER").ok().filter(|caller| *caller != account);
    let name = caller.map_or(account.clone(), |caller| format!("{account} (sudo by {caller})"));
    Actor::Operator(name.chars().filter(|c| !c.is_control()).take(128).collect())
}
