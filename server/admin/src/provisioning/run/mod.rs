//! Many entries from one source (R2): all are checked before any is stored, and then they are
//! stored in chunks, so that verification goes on. A run that was cut off can be repeated.

mod renames;
mod report;
mod twins;

use std::collections::HashSet;
use std::time::Instant;

use cardpass_domain::audit::{self, Actor, Change, Event, Kind};
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::search::{self, Indexing};
use cardpass_domain::people::unit::{self, Tree};
use cardpass_domain::people::update::{
    self, Affiliations, Applied, Entry, Source, Step, UpdateError,
};
use cardpass_domain::people::{self, affiliation};
use cardpass_domain::{AppState, requests};
use cardpass_pki::NationalId;
use cardpass_store::{InternalError, Result};

pub use report::{Difference, Problem, Problems, Report, Stop, describe};

/// How many people are planned at once.
const CHUNK: usize = 256;

/// An entry, and where its source has it: `row 7`, or a directory's name for it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Listed {
    pub place: String,
    pub entry: Entry,
}

/// How a source's entries are to be taken.
#[derive(Debug, Clone)]
pub struct Run {
    /// Whose they are.
    pub source: Source,
    /// Whether they are all that the source has, so that those whom it no longer lists are closed.
    pub is_complete: bool,
    /// Whether nothing is stored.
    pub is_dry: bool,
    /// Whether a request for a credential is filed for each person who has none.
    pub files_requests: bool,
    /// The share of the source's people that may be closed.
    pub max_closed_percent: u32,
    /// If it is set, a wrong entry is left out and reported. Otherwise it stops the run.
    pub skips: Option<WrongEntries>,
}

/// The wrong entries that a source has left out before its run.
#[derive(Debug, Clone, Default)]
pub struct WrongEntries {
    /// What is wrong with them.
    pub problems: Problems,
    /// Their people, who stay as they are.
    pub people: HashSet<NationalId>,
}

/// What a run is doing. The phases come in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Phase {
    Checking,
    Storing,
    /// The new people of a long run get their words in the search.
    Indexing,
}

/// Hears how a run goes.
pub trait Observer: Send {
    /// `done` of `total` entries have been through a phase.
    fn progress(&mut self, _phase: Phase, _done: usize, _total: usize) {}

    /// Whether it wants one more of the changes that a dry run finds.
    fn wants_difference(&self) -> bool {
        false
    }

    /// One such change.
    fn difference(&mut self, _difference: Difference) {}
}

/// The most differences that a list collects for a page.
const MAX_DIFFERENCES: usize = 200;

impl Observer for Vec<Difference> {
    fn wants_difference(&self) -> bool {
        self.len() < MAX_DIFFERENCES
    }

    fn difference(&mut self, difference: Difference) {
        self.push(difference);
    }
}

impl Observer for () {}

impl Run {
    /// A real run that closes nobody for being absent.
    pub fn new(source: Source, app: &AppState) -> Self {
        let max_closed_percent = app.settings().people.max_closed_percent;
        Self {
            source,
            is_complete: false,
            is_dry: false,
            files_requests: false,
            max_closed_percent,
            skips: None,
        }
    }

    /// Checks the entries and, unless the run is dry, stores them. A dry run that would close too
    /// many people says so in its report. A real one stores only its switch-offs.
    pub async fn apply(
        &self,
        app: &AppState,
        actor: &Actor,
        mut listed: Vec<Listed>,
        observer: &mut dyn Observer,
    ) -> Result<Report, Stop> {
        let source = Source { is_partial: !self.is_complete, ..self.source.clone() };
        let mut run = Self { source, ..self.clone() };
        match &mut run.skips {
            Some(wrong) => twins::skip(&mut app.read(), &mut listed, wrong).await?,
            None => twins::refuse(&listed, &app.settings().issuer.country)?,
        }
        let mut tree = Tree::load(&mut app.read()).await?;
        self.source.draft_units(listed.iter().map(|it| &it.entry), &mut tree);
        let listed_before = run.add_absent(app, &tree, &mut listed).await?;
        let order = order(app, &listed).await?;
        let renamed = HashSet::new();
        let mut job = Job { run: &run, app, actor, listed: &listed, tree, renamed, observer };
        let (mut report, mut pending) = job.check(&order).await?;
        let known = order.len() - report.added;
        report.may_close = listed_before.max(known) * self.max_closed_percent as usize / 100;
        if self.is_dry {
            job.record(Kind::SourceChecked, &report).await?;
            return Ok(report);
        } else if report.closes_too_many() {
            pending.retain(|&(_, at)| listed[at].entry.is_switch_off());
            job.store(&pending, Indexing::Now).await?;
            job.record(Kind::SourceChecked, &report).await?;
            let Report { closed, may_close: allowed, switched_off, .. } = report;
            return Err(Stop::TooManyClosed { closed, allowed, switched_off });
        }
        job.save_units().await?;
        let is_long = pending.len() > app.store().chunk();
        let indexing = if is_long { Indexing::Later } else { Indexing::Now };
        report.requests = job.store(&pending, indexing).await?;
        job.record(Kind::SourceApplied, &report).await?;
        drop(listed);
        if indexing == Indexing::Later {
            let total = report.added;
            let progress = |done: usize| observer.progress(Phase::Indexing, done.min(total), total);
            // All is stored, so the run has not failed.
            if let Err(fault) = search::catch_up(app, progress).await {
                tracing::warn!("a server will add the search's words of an import: {fault}");
            }
        }
        Ok(report)
    }

    /// Adds an entry that closes each person whom a complete source no longer lists. Returns how
    /// many people it listed before.
    async fn add_absent(
        &self,
        app: &AppState,
        tree: &Tree,
        listed: &mut Vec<Listed>,
    ) -> Result<usize> {
        let base =
            tree.get(self.source.base).ok_or(InternalError::Damaged("reference to a unit"))?;
        let conn = &mut app.read();
        let mut absent =
            affiliation::listed_by(conn, &self.source.name, &base.path, conn.now()).await?;
        let count = absent.len();
        if !self.is_complete {
            return Ok(count);
        }
        let wrong = self.skips.iter().flat_map(|wrong| &wrong.people);
        for present in listed.iter().map(|listed| &listed.entry.national_id).chain(wrong) {
            absent.remove(present);
        }
        listed.extend(absent.into_iter().map(|id| Listed {
            place: id.to_string(),
            entry: Entry { affiliations: Affiliations::All(Vec::new()), ..Entry::new(id) },
        }));
        Ok(count)
    }
}

/// The id of each entry's person, new or known, with the entry's index. In the order of the ids,
/// a chunk's rows lie together in every table.
async fn order(app: &AppState, listed: &[Listed]) -> Result<Vec<(PersonId, usize)>> {
    let mut order = Vec::with_capacity(listed.len());
    for chunk in listed.chunks(4 * CHUNK) {
        let ids = Vec::from_iter(chunk.iter().map(|it| Some(&it.entry.national_id)));
        let known = people::ids_of(&mut app.read(), &ids).await?;
        let first = order.len();
        order
            .extend(known.into_iter().map(|id| id.unwrap_or_else(PersonId::generate)).zip(first..));
    }
    order.sort_unstable();
    Ok(order)
}

/// What the check of a run has found so far.
#[derive(Default)]
struct Checked {
    report: Report,
    /// The entries for which there is anything to store.
    pending: Vec<(PersonId, usize)>,
    /// Those for whom a request is to be filed, if they have none.
    applying: Vec<PersonId>,
    refused: Vec<(usize, UpdateError)>,
}

struct Job<'a> {
    run: &'a Run,
    app: &'a AppState,
    actor: &'a Actor,
    listed: &'a [Listed],
    tree: Tree,
    /// The people who give up their user names in this run.
    renamed: HashSet<PersonId>,
    observer: &'a mut dyn Observer,
}

impl<'a> Job<'a> {
    fn entries(&self, chunk: &[(PersonId, usize)]) -> Vec<(PersonId, &'a Entry)> {
        chunk.iter().map(|&(id, at)| (id, &self.listed[at].entry)).collect()
    }

    /// Returns what would happen, and the entries for which there is anything to store.
    async fn check(
        &mut self,
        order: &[(PersonId, usize)],
    ) -> Result<(Report, Vec<(PersonId, usize)>), Stop> {
        let (conn, source) = (&mut self.app.read(), &self.run.source);
        let mut checked = Checked::default();
        let (mut places, mut contested) = (Vec::new(), Vec::new());
        for (done, chunk) in (0..).step_by(CHUNK).zip(order.chunks(CHUNK)) {
            self.observer.progress(Phase::Checking, done, order.len());
            let steps = update::plan(conn, source, Some(&self.tree), &self.entries(chunk)).await?;
            for (&(id, at), step) in chunk.iter().zip(steps) {
                if step.as_ref().is_ok_and(Step::gives_up_name) {
                    self.renamed.insert(id);
                }
                match step {
                    Ok(step) if !step.name_holders.is_empty() => {
                        places.push(at);
                        contested.push(step);
                    }
                    step => self.note(at, step, &mut checked),
                }
            }
        }
        let settled = renames::settle(source, contested, &mut self.renamed);
        for (at, step) in places.into_iter().zip(settled) {
            self.note(at, step, &mut checked);
        }

        let Checked { mut report, mut pending, applying, mut refused } = checked;
        report.new_units = self.tree.drafted();
        for people in applying.chunks(CHUNK) {
            report.requests += requests::without_any(conn, people).await?.len();
        }
        let skipped = self.run.skips.as_ref().map(|wrong| wrong.problems.clone());
        report.wrong = skipped.unwrap_or_default();
        refused.sort_by_key(|&(at, _)| at);
        for (at, error) in refused {
            report.wrong.refuse(&self.listed[at].place, &error);
        }
        if self.run.skips.is_none() {
            report.wrong.clone().into_result()?;
        }
        pending.sort_unstable();
        Ok((report, pending))
    }

    /// Notes what the entry at this place comes to.
    fn note(&mut self, at: usize, step: Result<Step, UpdateError>, checked: &mut Checked) {
        let step = match step {
            Ok(step) => step,
            // Another unit has taken them over, and this source can no longer close them.
            Err(UpdateError::Elsewhere(_)) if self.closes(at) => return,
            Err(error) => return checked.refused.push((at, error)),
        };
        checked.report.count(&step);
        let applicant = self.applicant(&step);
        checked.applying.extend(applicant);
        if step.is_stored() || applicant.is_some() {
            checked.pending.push((step.after.person.id, at));
        }
        if self.run.is_dry && step.applied != Applied::Unchanged && self.observer.wants_difference()
        {
            let within = (&self.tree, self.run.source.base);
            self.observer.difference(Difference::of(
                &step,
                within.0,
                within.1,
                self.app.settings(),
            ));
        }
    }

    fn closes(&self, at: usize) -> bool {
        let entry = &self.listed[at].entry;
        entry.is_switch_off() || entry.affiliations == Affiliations::All(Vec::new())
    }

    /// The step's person, if a request is to be filed for them unless they have one.
    fn applicant(&self, step: &Step) -> Option<PersonId> {
        let person = &step.after.person;
        let is_live = person.ends_at.is_none_or(|end| self.app.now() < end);
        let applies = self.run.files_requests && step.applied != Applied::Skipped && is_live;
        applies.then_some(person.id)
    }

    async fn save_units(&mut self) -> Result<(), Stop> {
        let mut change = Change::begin(self.app, self.actor.clone()).await?;
        self.tree = unit::lock(&mut change).await?;
        self.run.source.draft_units(self.listed.iter().map(|it| &it.entry), &mut self.tree);
        unit::save_drafts(&mut change, &mut self.tree).await?;
        Ok(change.commit().await?)
    }

    /// Returns how many requests were filed.
    async fn store(
        &mut self,
        pending: &[(PersonId, usize)],
        indexing: Indexing,
    ) -> Result<usize, Stop> {
        let (mut requests, size) = (0, self.app.store().chunk());
        for (done, chunk) in (0..).step_by(size).zip(pending.chunks(size)) {
            self.observer.progress(Phase::Storing, done, pending.len());
            let (began, stored) = (Instant::now(), self.store_chunk(chunk, indexing).await);
            requests +=
                stored.map_err(|cause| Stop::CutOff { stored: done, cause: Box::new(cause) })?;
            self.app.store().give_way_after(began.elapsed()).await;
        }
        Ok(requests)
    }

    /// Plans anew under the locks, since the register may have changed after the check.
    async fn store_chunk(
        &mut self,
        chunk: &[(PersonId, usize)],
        indexing: Indexing,
    ) -> Result<usize, UpdateError> {
        let mut change = Change::begin(self.app, self.actor.clone()).await?;
        update::lock(&mut change).await?;
        self.app.vault().follow(&mut change).await?;
        let mut entries = self.entries(chunk);
        let numbers = Vec::from_iter(entries.iter().map(|(_, entry)| Some(&entry.national_id)));
        let known = people::ids_of(&mut change, &numbers).await?;
        change.lock_ids(Vec::from_iter(known.iter().flatten().map(|id| id.0))).await?;
        entries.iter_mut().zip(known).for_each(|((id, _), known)| *id = known.unwrap_or(*id));
        let steps = update::plan(&mut change, &self.run.source, Some(&self.tree), &entries).await?;
        let steps =
            steps.into_iter().map(|step| step?.unless_blocked(&self.run.source, &self.renamed));
        let steps = steps.collect::<Result<Vec<_>, _>>()?;
        let applying = Vec::from_iter(steps.iter().filter_map(|step| self.applicant(step)));
        update::carry_out(&mut change, &self.run.source, steps, indexing).await?;
        let filed = requests::file_for(&mut change, &applying).await?;
        change.commit().await?;
        Ok(filed)
    }

    async fn record(&mut self, kind: Kind, report: &Report) -> Result<()> {
        let event = Event::new(kind)
            .with("source", &self.run.source.name)
            .with("unit", self.run.source.base);
        let event =
            report.counts().into_iter().fold(event, |it, (name, count)| it.with(name, count));
        audit::record(self.app, self.actor, [event]).await
    }
}
