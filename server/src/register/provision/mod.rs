//! Many entries from one source (R2): all are checked before any is stored, and then they are
//! stored in chunks, so that verification goes on. A run that was cut off can be repeated.

mod report;

use std::collections::{HashMap, HashSet};
use std::time::Instant;

pub use report::{Difference, Problem, Problems, Report, Stop, describe};

use super::apply::{self, Step};
use super::{Affiliations, Applied, Entry, RegisterError, Source};
use crate::audit::{self, Change, Event, Kind};
use crate::person::search::{self, Indexing};
use crate::person::unit::{self, Tree};
use crate::person::{self, affiliation};
use crate::request;
use crate::support::{Fault, Instance, Result};
use crate::vocabulary::{Actor, NationalId, PersonId};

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
#[non_exhaustive]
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
}

/// What a run is doing. The phases come in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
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

impl Observer for () {}

impl Run {
    /// A real run that closes nobody for being absent.
    pub fn new(source: Source, instance: &Instance) -> Self {
        let max_closed_percent = instance.settings().max_closed_percent;
        Self {
            source,
            is_complete: false,
            is_dry: false,
            files_requests: false,
            max_closed_percent,
        }
    }

    /// Checks the entries and, unless the run is dry, stores them. A dry run that would close too
    /// many people says so in its report.
    pub async fn apply(
        &self,
        (instance, actor): (&Instance, &Actor),
        mut listed: Vec<Listed>,
        observer: &mut dyn Observer,
    ) -> Result<Report, Stop> {
        refuse_twins(&listed, &instance.settings().country)?;
        let mut tree = Tree::load(&mut instance.read()).await?;
        self.source.draft_units(listed.iter().map(|it| &it.entry), &mut tree);
        let listed_before = self.add_absent(instance, &tree, &mut listed).await?;
        let order = order(instance, &listed).await?;
        let source = Source { is_partial: !self.is_complete, ..self.source.clone() };
        let mut job = Job {
            run: &Self { source, ..self.clone() },
            instance,
            actor,
            listed: &listed,
            tree,
            observer,
        };

        let (mut report, pending) = job.check(&order).await?;
        let known = order.len() - report.added;
        report.may_close = listed_before.max(known) * self.max_closed_percent as usize / 100;
        if self.is_dry {
            job.record(Kind::SourceChecked, &report).await?;
            return Ok(report);
        } else if report.closes_too_many() {
            job.record(Kind::SourceChecked, &report).await?;
            return Err(Stop::TooManyClosed { closed: report.closed, allowed: report.may_close });
        }
        let is_long = pending.len() > instance.store().chunk();
        let indexing = if is_long { Indexing::Later } else { Indexing::Now };
        report.requests = job.store(&pending, indexing).await?;
        job.record(Kind::SourceApplied, &report).await?;
        drop(listed);
        if indexing == Indexing::Later {
            let total = report.added;
            let progress = |done: usize| observer.progress(Phase::Indexing, done.min(total), total);
            // All is stored, so the run has not failed.
            if let Err(fault) = search::catch_up(instance, progress).await {
                tracing::warn!("a server will add the search's words of an import: {fault}");
            }
        }
        Ok(report)
    }

    /// Adds an entry that closes each person whom a complete source no longer lists. Returns how
    /// many people it listed before.
    async fn add_absent(
        &self,
        instance: &Instance,
        tree: &Tree,
        listed: &mut Vec<Listed>,
    ) -> Result<usize> {
        let base = tree.get(self.source.base).ok_or(Fault::Damaged("reference to a unit"))?;
        let (pattern, mut absent, mut count) = (format!("{}%", base.path), Vec::new(), 0);
        let present: HashSet<_> = listed.iter().map(|it| &it.entry.national_id).collect();
        let (view, mut last) = (&mut instance.read(), PersonId(0));
        loop {
            let mut page =
                affiliation::listed_by(view, (&self.source.name, &pattern), last).await?;
            page.dedup();
            let Some(&(id, _)) = page.last() else { break };
            (last, count) = (id, count + page.len());
            absent.extend(
                page.into_iter().filter(|(_, id)| self.is_complete && !present.contains(id)),
            );
        }
        listed.extend(absent.into_iter().map(|(_, id)| Listed {
            place: id.to_string(),
            entry: Entry { affiliations: Affiliations::All(Vec::new()), ..Entry::new(id) },
        }));
        Ok(count)
    }
}

/// The id of each entry's person, new or known, with the entry's index. In the order of the ids,
/// a chunk's rows lie together in every table.
async fn order(instance: &Instance, listed: &[Listed]) -> Result<Vec<(PersonId, usize)>> {
    let mut order = Vec::with_capacity(listed.len());
    for chunk in listed.chunks(4 * CHUNK) {
        let ids = Vec::from_iter(chunk.iter().map(|it| Some(&it.entry.national_id)));
        let known = person::ids_of(&mut instance.read(), &ids).await?;
        let first = order.len();
        order.extend(known.into_iter().map(|id| id.unwrap_or_else(PersonId::draw)).zip(first..));
    }
    order.sort_unstable();
    Ok(order)
}

/// No two entries may be of one person, or go by one name.
fn refuse_twins(listed: &[Listed], home: &str) -> Result<(), Problems> {
    let (mut numbers, mut names, mut problems) =
        (HashMap::new(), HashMap::new(), Problems::default());
    for Listed { place, entry } in listed {
        if let Some(first) = numbers.insert(&entry.national_id, place) {
            problems.add(place, Some("id"), format!("{first} has the same person"));
        }
    }
    for Listed { place, entry } in listed {
        let Some(name) = &entry.username else { continue };
        let number =
            NationalId::parse(name.as_str(), home).ok().filter(|it| *it != entry.national_id);
        if let Some(other) = names.insert(name, place).or_else(|| numbers.get(&number?).copied()) {
            problems.add(place, Some("username"), format!("it also names the person of {other}"));
        }
    }
    problems.into_result()
}

struct Job<'a> {
    run: &'a Run,
    instance: &'a Instance,
    actor: &'a Actor,
    listed: &'a [Listed],
    tree: Tree,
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
        let mut report = Report { new_units: self.tree.drafted(), ..Report::default() };
        let (mut pending, mut refused) = (Vec::new(), Vec::new());
        for (done, chunk) in (0..).step_by(CHUNK).zip(order.chunks(CHUNK)) {
            self.observer.progress(Phase::Checking, done, order.len());
            let (view, entries) = (&mut self.instance.read(), self.entries(chunk));
            let steps = apply::plan(view, (&self.run.source, Some(&self.tree)), &entries).await?;
            let applying = self.applying(steps.iter().flatten());
            report.requests += request::without_any(view, &applying).await?.len();
            for (&(id, at), step) in chunk.iter().zip(steps) {
                let step = match step {
                    Ok(step) => step,
                    // Another unit has taken them over, and this source can no longer close them.
                    Err(RegisterError::Elsewhere(_)) if self.closes(at) => continue,
                    Err(error) => {
                        refused.push((at, error));
                        continue;
                    }
                };
                report.count(&step);
                if self.run.files_requests
                    || !matches!(step.applied, Applied::Unchanged | Applied::Skipped)
                {
                    pending.push((id, at));
                }
                if self.run.is_dry
                    && step.applied != Applied::Unchanged
                    && self.observer.wants_difference()
                {
                    self.observer.difference(Difference::of(
                        &step,
                        (&self.tree, self.run.source.base),
                        self.instance.settings(),
                    ));
                }
            }
        }
        refused.sort_by_key(|&(at, _)| at);
        let mut problems = Problems::default();
        refused.into_iter().for_each(|(at, error)| problems.refuse(&self.listed[at].place, &error));
        problems.into_result()?;
        Ok((report, pending))
    }

    fn closes(&self, at: usize) -> bool {
        self.listed[at].entry.affiliations == Affiliations::All(Vec::new())
    }

    /// Those for whom a request is to be filed, if they have none.
    fn applying<'s>(&self, steps: impl Iterator<Item = &'s Step>) -> Vec<PersonId> {
        let now = self.instance.now();
        let steps = steps.filter(|it| self.run.files_requests && it.applied != Applied::Skipped);
        let people = steps.map(|it| &it.after.person);
        people.filter(|it| it.ends_at.is_none_or(|end| now < end)).map(|it| it.id).collect()
    }

    /// Returns how many requests were filed.
    async fn store(
        &mut self,
        pending: &[(PersonId, usize)],
        indexing: Indexing,
    ) -> Result<usize, Stop> {
        let mut change = Change::begin(self.instance, self.actor.clone()).await?;
        self.tree = unit::lock(&mut change).await?;
        self.run.source.draft_units(self.listed.iter().map(|it| &it.entry), &mut self.tree);
        unit::save_drafts(&mut change, &mut self.tree).await?;
        change.commit().await?;

        let (mut requests, size) = (0, self.instance.store().chunk());
        for (done, chunk) in (0..).step_by(size).zip(pending.chunks(size)) {
            self.observer.progress(Phase::Storing, done, pending.len());
            let (began, stored) = (Instant::now(), self.store_chunk(chunk, indexing).await);
            requests +=
                stored.map_err(|cause| Stop::CutOff { stored: done, cause: Box::new(cause) })?;
            self.instance.store().give_way_after(began.elapsed()).await;
        }
        Ok(requests)
    }

    /// Plans anew under the locks, since the register may have changed after the check.
    async fn store_chunk(
        &mut self,
        chunk: &[(PersonId, usize)],
        indexing: Indexing,
    ) -> Result<usize, RegisterError> {
        let mut change = Change::begin(self.instance, self.actor.clone()).await?;
        apply::lock(&mut change).await?;
        self.instance.vault().follow(&mut change).await?;
        let mut entries = self.entries(chunk);
        let numbers = Vec::from_iter(entries.iter().map(|(_, entry)| Some(&entry.national_id)));
        let known = person::ids_of(&mut change, &numbers).await?;
        change.lock_ids(Vec::from_iter(known.iter().flatten().map(|id| id.0))).await?;
        entries.iter_mut().zip(known).for_each(|((id, _), known)| *id = known.unwrap_or(*id));
        let steps =
            apply::plan(&mut change, (&self.run.source, Some(&self.tree)), &entries).await?;
        let steps = steps.into_iter().collect::<Result<Vec<_>, _>>()?;
        apply::carry_out(&mut change, &self.run.source, &Vec::from_iter(&steps), indexing).await?;
        let filed = request::file_for(&mut change, &self.applying(steps.iter())).await?;
        change.commit().await?;
        Ok(filed)
    }

    async fn record(&mut self, kind: Kind, report: &Report) -> Result<()> {
        let event = Event::new(kind)
            .with("source", &self.run.source.name)
            .with("unit", self.run.source.base);
        let event =
            report.counts().into_iter().fold(event, |it, (name, count)| it.with(name, count));
        audit::record(self.instance, self.actor, [event]).await
    }
}
