//! What every command works with: its console, its installation and its operator.

use std::fmt::Display;
use std::io::{BufRead, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use cardpass_domain::AppState;
use cardpass_domain::audit::Actor;
use cardpass_domain::config::Settings;
use cardpass_system::clock::Clock;

/// The most bytes of an answer that are read.
const MAX_ANSWER: u64 = 64;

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
    let mut text = error.to_string();
    for cause in error.chain().skip(1) {
        let cause = cause.to_string();
        if !text.contains(&cause) {
            text = format!("{text}: {cause}");
        }
    }
    text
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
        let text = lines.collect::<Vec<_>>().join("\n");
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

/// The operator as the audit log names them, for the commands that work on the data folder itself.
pub(super) fn operator() -> Actor {
    Actor::Operator(operator_name())
}

/// The account that runs the command, and behind `sudo` also the one that called it.
pub(super) fn operator_name() -> String {
    let account = whoami::username().unwrap_or_else(|_| "unknown".to_owned());
    let name = match std::env::var("SUDO_USER") {
        Ok(caller) if caller != account => format!("{account} (sudo by {caller})"),
        _ => account,
    };
    name.chars().filter(|character| !character.is_control()).take(128).collect()
}
