//! What the commands that take many people from a source share: flags, progress and the report.

use anyhow::{Result, anyhow};
use cardpass_admin::operations::AdminError;
use cardpass_admin::operations::import::{Imported, RunOptions};
use cardpass_admin::provisioning::run::{Difference, Phase, Stop};
use cardpass_domain::people::update::Applied;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::context::Context;

/// The most changes that a dry run spells out.
const MAX_DIFFERENCES: usize = 100_000;

#[derive(clap::Args)]
pub struct Flags {
    /// Show the changes, and make none
    #[arg(long)]
    dry_run: bool,
    /// Stop before closing more than this share of the source's people [default: max_closed_percent]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u32).range(0..=100))]
    max_closed: Option<u32>,
    /// File a request for a credential for each person who has none
    #[arg(long)]
    file_requests: bool,
}

/// A run's progress bar. It is drawn only on a terminal, and cleared when it is dropped.
pub struct Progress(ProgressBar);

impl Flags {
    /// The run that these flags ask for.
    pub fn options(&self) -> RunOptions {
        RunOptions {
            is_dry: self.dry_run,
            files_requests: self.file_requests,
            confirmed: None,
            max_closed_percent: self.max_closed,
            skipped_differences: 0,
            max_differences: MAX_DIFFERENCES,
        }
    }

    /// Says what a run did, or would do.
    pub fn print(&self, imported: &Imported, context: &mut Context<'_>) -> Result<()> {
        let Imported { report, differences } = imported;
        print_warnings(imported, context);
        if context.json {
            let mut json = serde_json::to_value(report)?;
            json["dry_run"] = self.dry_run.into();
            if self.dry_run {
                json["changes"] = serde_json::to_value(differences)?;
            }
            return context.print(json);
        }
        for Difference { id, name, action, fields, overwrites_approved, .. } in differences {
            let warning =
                if *overwrites_approved { " (an officer approved the old data)" } else { "" };
            context.print(format!("{:8} {id} {name}{warning}", action.name()))?;
            for (field, old, new) in fields {
                context.print(format!("    {field}: {old:?} -> {new:?}"))?;
            }
        }
        for name in &report.new_units {
            context.print(format!("new unit {name}"))?;
        }
        let mut counts = Vec::new();
        for (name, count) in report.counts() {
            if count > 0 || name == Applied::Added.name() {
                counts.push(format!("{count} {}", name.replace('_', " ")));
            }
        }
        let lead = if self.dry_run { "Nothing was stored. It would be" } else { "Done" };
        context.print(format!("{lead}: {}.", counts.join(", ")))
    }
}

fn print_warnings(imported: &Imported, context: &mut Context<'_>) {
    let report = &imported.report;
    if report.closes_too_many() {
        context.note(format!(
            "A real run would stop: it may close at most {} people.",
            report.may_close
        ));
    }
    if report.overwrites_approved > 0 {
        context.note(format!(
            "warning: the source has other data than an officer approved, for {} of its people",
            report.overwrites_approved
        ));
    }
    if report.wrong.count > 0 {
        context.note(format!(
            "warning: these entries are skipped, and their people stay as they are:{}",
            report.wrong.lines()
        ));
    }
    if imported.differences.len() == MAX_DIFFERENCES {
        context.note(format!("Only {MAX_DIFFERENCES} changes are listed."));
    }
}

/// Why a run stopped, with what an operator can do about it.
pub fn advise(error: AdminError) -> anyhow::Error {
    match error {
        AdminError::Import(stop @ Stop::TooManyClosed { .. }) => {
            anyhow!("{stop}; check them with --dry-run, and raise --max-closed if that is right")
        }
        other => other.into(),
    }
}

impl Progress {
    pub fn new() -> Result<Self> {
        let style =
            ProgressStyle::with_template("{msg:9} {wide_bar} {human_pos}/{human_len}, {eta} left")?;
        Ok(Self(ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear)))
    }

    pub fn show(&self, phase: Phase, done: usize, total: usize) {
        let Self(bar) = self;
        if done == 0 {
            bar.reset();
            bar.set_length(total as u64);
            bar.set_message(match phase {
                Phase::Checking => "Checking",
                Phase::Storing => "Storing",
                Phase::Indexing => "Indexing",
            });
        }
        bar.set_position(done as u64);
    }
}
