//! What the commands that take many people from a source share: flags, progress and the report.

use anyhow::{Result, anyhow};
use cardpass_admin::operations::person_details;
use cardpass_admin::provisioning::run::{Difference, Listed, Observer, Phase, Report, Run, Stop};
use cardpass_domain::AppState;
use cardpass_domain::people::update::{Applied, Source};
use indicatif::{ProgressBar, ProgressStyle};

use super::context::{Context, operator};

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

/// Shows a run's progress, and keeps the changes of a dry one.
pub struct Watcher {
    /// It is drawn only on a terminal.
    bar: ProgressBar,
    differences: Vec<Difference>,
}

impl Flags {
    /// With `is_complete`, those whom the source no longer lists are closed.
    pub async fn run(
        &self,
        source: Source,
        is_complete: bool,
        listed: Vec<Listed>,
        app: &AppState,
        context: &mut Context<'_>,
    ) -> Result<()> {
        let mut run = self.adjust(Run::new(source, app));
        run.is_complete = is_complete;
        let mut watcher = Watcher::new()?;
        let report = run.apply(app, &operator(), listed, &mut watcher).await;
        self.report(&report.map_err(advise)?, watcher, app, context).await
    }

    /// The run as these flags want it.
    pub fn adjust(&self, mut run: Run) -> Run {
        run.is_dry = self.dry_run;
        run.files_requests = self.file_requests;
        run.max_closed_percent = self.max_closed.unwrap_or(run.max_closed_percent);
        run
    }

    /// Says what a run did, or would do.
    pub async fn report(
        &self,
        report: &Report,
        mut watcher: Watcher,
        app: &AppState,
        context: &mut Context<'_>,
    ) -> Result<()> {
        watcher.bar.finish_and_clear();
        let seen = Vec::from_iter(watcher.differences.iter().filter_map(|it| it.person));
        for people in seen.chunks(500) {
            person_details::record_view((app, &operator()), people.to_vec(), "dry_run").await?;
            app.store().give_way().await;
        }
        watcher.differences.sort_by(|one, other| one.id.cmp(&other.id));
        self.print(report, &watcher.differences, context)
    }

    fn print(
        &self,
        report: &Report,
        differences: &[Difference],
        context: &mut Context<'_>,
    ) -> Result<()> {
        if report.closes_too_many() {
            context.note(format!(
                "A real run would stop: it may close at most {} people.",
                report.may_close
            ));
        }
        if report.wrong.count > 0 {
            context.note(format!(
                "warning: these entries are skipped, and their people stay as they are:{}",
                report.wrong.lines()
            ));
        }
        if differences.len() == MAX_DIFFERENCES {
            context.note(format!("Only {MAX_DIFFERENCES} changes are listed."));
        }
        if context.json {
            let mut all = serde_json::to_value(report)?;
            all["dry_run"] = self.dry_run.into();
            if self.dry_run {
                all["changes"] = serde_json::to_value(differences)?;
            }
            return context.print(all);
        }
        for Difference { id, name, action, fields, .. } in differences {
            let fields =
                fields.iter().map(|(field, old, new)| format!("\n    {field}: {old:?} -> {new:?}"));
            context.print(format!(
                "{:8} {id} {name}{}",
                action.name(),
                String::from_iter(fields)
            ))?;
        }
        report.new_units.iter().try_for_each(|name| context.print(format!("new unit {name}")))?;
        let counts = report
            .counts()
            .into_iter()
            .filter(|&(name, count)| count > 0 || name == Applied::Added.name());
        let counts = Vec::from_iter(
            counts.map(|(name, count)| format!("{count} {}", name.replace('_', " "))),
        );
        let lead = if self.dry_run { "Nothing was stored. It would be" } else { "Done" };
        context.print(format!("{lead}: {}.", counts.join(", ")))
    }
}

/// Why a run stopped, with what an operator can do about it.
pub fn advise(stop: Stop) -> anyhow::Error {
    match stop {
        Stop::TooManyClosed { .. } => {
            anyhow!("{stop}; check them with --dry-run, and raise --max-closed if that is right")
        }
        stop => stop.into(),
    }
}

impl Watcher {
    pub fn new() -> Result<Self> {
        let style =
            ProgressStyle::with_template("{msg:9} {wide_bar} {human_pos}/{human_len}, {eta} left")?;
        Ok(Self { bar: ProgressBar::new(0).with_style(style), differences: Vec::new() })
    }
}

impl Observer for Watcher {
    fn progress(&mut self, phase: Phase, done: usize, total: usize) {
        if done == 0 {
            self.bar.reset();
            self.bar.set_length(total as u64);
            self.bar.set_message(match phase {
                Phase::Checking => "Checking",
                Phase::Storing => "Storing",
                Phase::Indexing => "Indexing",
            });
        }
        self.bar.set_position(done as u64);
    }

    fn wants_difference(&self) -> bool {
        self.differences.len() < MAX_DIFFERENCES
    }

    fn difference(&mut self, difference: Difference) {
        self.differences.push(difference);
    }
}
