//! Importing many people from a file or from the LDAP directory (R2).

use std::collections::BTreeMap;
use std::ops::Range;

use cardpass_domain::ids::{PersonId, UnitId};
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::update::Source;
use cardpass_domain::staff::Permission;

use super::access;
use super::error::{AdminError, Result};
use super::principal::Principal;
use crate::provisioning::file::Reading;
use crate::provisioning::ldap;
use crate::provisioning::run::{Difference, Observer, Phase, Position, Report, Run};

/// How many views of a dry run one transaction records.
const VIEWS_PER_TRANSACTION: usize = 500;

/// Hears that `done` of `total` entries have been through a phase.
pub type Progress<'a> = &'a mut (dyn FnMut(Phase, usize, usize) + Send);

/// How a file or the directory is taken.
#[derive(Debug, Clone, Copy, Default)]
pub struct RunOptions {
    /// Whether the changes are only shown.
    pub is_dry: bool,
    /// Whether a request for a credential is filed for each person who has none.
    pub files_requests: bool,
    /// In place of the setting `max_closed_percent`. It counts only for an administrator.
    pub max_closed_percent: Option<u32>,
    /// How many changes a dry run passes over, before it spells any out.
    pub skipped_differences: usize,
    /// The most changes that it spells out.
    pub max_differences: usize,
    /// The [`Report::fingerprint`] of the dry run that the caller confirms.
    pub confirmed: Option<u64>,
}

/// Where a file's people go.
#[derive(Debug, Clone, Copy)]
pub struct FileImport<'a> {
    /// Keeps this file's affiliations apart from those of other files.
    pub source: Option<&'a str>,
    /// The unit within which its people and units lie.
    pub unit: UnitId,
    /// Whether it lists all of the source's people, so that those who are missing are closed.
    pub is_complete: bool,
    /// Whether its e-mail addresses count as confirmed. Only the operator may say so.
    pub confirms_email: bool,
    /// How it is taken.
    pub options: RunOptions,
}

/// An import that the caller may make. Only [`prepare`] makes one, so nobody's file is read before
/// they are checked.
pub struct PreparedImport {
    caller: Principal,
    run: Run,
    options: RunOptions,
}

/// What a run did, or would do.
pub struct Imported {
    /// The counts.
    pub report: Report,
    /// The changes that a dry run found. Closed and changed people come before new ones.
    pub differences: Vec<Difference>,
}

/// What a sync did, or would do.
pub struct Synced {
    /// What was read from the directory.
    pub reading: ldap::Reading,
    /// What came of it.
    pub imported: Imported,
}

/// Checks that the caller may import into a unit. The caller and the staff above them are skipped
/// in the file, and only an administrator's file adds units.
pub async fn prepare(caller: &Principal, import: FileImport<'_>) -> Result<PreparedImport> {
    caller.require(Permission::Import)?;
    let tree = Tree::load(&mut caller.app().read()).await?;
    caller.require_unit(Permission::Import, &tree, import.unit)?;
    let is_administrator = caller.require_unit(Permission::Administer, &tree, import.unit).is_ok();

    let mut source = Source::file(import.source, import.unit).map_err(AdminError::SourceName)?;
    source.may_add_units = is_administrator;
    if import.confirms_email {
        caller.require_operator()?;
        source.confirms_email = true;
    }
    source.spared = access::out_of_reach(caller, Permission::Import).await?;

    let mut options = import.options;
    if !is_administrator {
        options.max_closed_percent = None;
    }
    let mut run = options.adjust(Run::new(source, caller.app()));
    run.is_complete = import.is_complete;
    Ok(PreparedImport { caller: caller.clone(), run, options })
}

impl PreparedImport {
    /// Whether the caller may let it close more people than the settings allow.
    pub fn may_close_more(&self) -> bool {
        self.run.source.may_add_units
    }

    /// Checks all the file's people, and then stores them unless the run is dry.
    pub async fn run(&self, file: Reading, progress: Progress<'_>) -> Result<Imported> {
        let caller = &self.caller;
        let run = Run { problems: file.problems, ..self.run.clone() };
        let mut collector = Collector::new(self.options, progress);
        let report = run.apply(caller.app(), caller.actor(), file.listed, &mut collector).await?;
        collector.finish(caller, report).await
    }
}

/// Adds, changes and closes people as the LDAP directory lists them.
pub async fn sync_directory(
    caller: &Principal,
    options: RunOptions,
    progress: Progress<'_>,
) -> Result<Synced> {
    caller.require_operator()?;
    let mut collector = Collector::new(options, progress);
    let adjust = |run| options.adjust(run);
    let synced = ldap::sync(caller.app(), caller.actor(), adjust, &mut collector).await?;
    let imported = collector.finish(caller, synced.report).await?;
    Ok(Synced { reading: synced.reading, imported })
}

impl RunOptions {
    fn adjust(self, mut run: Run) -> Run {
        run.is_dry = self.is_dry;
        run.confirmed = self.confirmed;
        run.files_requests = self.files_requests;
        run.max_closed_percent = self.max_closed_percent.unwrap_or(run.max_closed_percent);
        run
    }
}

/// Passes a run's progress on, and keeps the changes that a dry run finds.
struct Collector<'a> {
    progress: Progress<'a>,
    /// The first so far, up to the last that is spelt out.
    differences: BTreeMap<Position, Difference>,
    wanted: Range<usize>,
}

impl<'a> Collector<'a> {
    fn new(options: RunOptions, progress: Progress<'a>) -> Self {
        let first = options.skipped_differences;
        let wanted = first..first.saturating_add(options.max_differences);
        Self { progress, differences: BTreeMap::new(), wanted }
    }

    /// A difference shows a person's stored data, so each is on record as a view (R13).
    async fn finish(self, caller: &Principal, report: Report) -> Result<Imported> {
        let differences: Vec<Difference> =
            self.differences.into_values().skip(self.wanted.start).collect();
        let shown: Vec<PersonId> =
            differences.iter().filter_map(|difference| difference.person).collect();
        for people in shown.chunks(VIEWS_PER_TRANSACTION) {
            access::record_views(caller, people, "dry_run").await?;
            caller.app().store().give_way().await;
        }
        Ok(Imported { report, differences })
    }
}

impl Observer for Collector<'_> {
    fn progress(&mut self, phase: Phase, done: usize, total: usize) {
        (self.progress)(phase, done, total);
    }

    fn wants_difference(&self, position: &Position) -> bool {
        let last = self.differences.last_key_value();
        self.differences.len() < self.wanted.end || last.is_some_and(|(last, _)| position < last)
    }

    fn difference(&mut self, position: Position, difference: Difference) {
        self.differences.insert(position, difference);
        if self.differences.len() > self.wanted.end {
            self.differences.pop_last();
        }
    }
}
