//! Many entries from one source (R2): all are checked before any is stored, and then they are
//! stored in chunks, so that verification goes on. A run that was cut off can be repeated.

mod difference;
mod duplicates;
mod listed;
mod observer;
mod problems;
mod renames;
mod report;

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
use cardpass_domain::{AppState, Connection, requests};
use cardpass_store::{InternalError, Result};

pub use difference::{Difference, Position, describe};
pub use listed::{Listed, WrongEntries};
pub use observer::{Observer, Phase};
pub use problems::{Place, Problem, Problems};
pub use report::{Report, Stop};

/// How many people are planned at once.
const CHUNK: usize = 256;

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
    /// What the source has found wrong itself. It stops the run, after the check has added its own.
    pub problems: Problems,
    /// The [`Report::fingerprint`] of the dry run that the caller has confirmed.
    pub confirmed: Option<u64>,
}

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
            problems: Problems::default(),
            confirmed: None,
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
            Some(wrong) => duplicates::skip(&mut app.read(), &mut listed, wrong).await?,
            None => duplicates::refuse(&listed, &app.settings().issuer.country, &mut run.problems),
        }
        let mut tree = Tree::load(&mut app.read()).await?;
        self.source.draft_units(listed.iter().map(|listed| &listed.entry), &mut tree);
        let listed_before = run.add_absent(app, &tree, &mut listed).await?;
        let order = order(app, &listed).await?;
        let renamed = HashSet::new();
        let mut job = Job { run: &run, app, actor, listed: &listed, tree, renamed, observer };
        let (mut report, mut pending) = job.check(&order).await?;
        let known = order.len() - report.added;
        // In a small source, a single leaver is already more than the share.
        let share = listed_before.max(known) * self.max_closed_percent as usize / 100;
        report.may_close = share.max(usize::from(self.max_closed_percent > 0));
        if self.is_dry {
            job.record(Kind::SourceChecked, &report).await?;
            return Ok(report);
        } else if self.confirmed.is_some_and(|confirmed| confirmed != report.fingerprint()) {
            return Err(Stop::ChangedMeanwhile);
        } else if report.closes_too_many() {
            pending.retain(|slot| listed[slot.at].entry.is_switch_off());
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
            if let Err(error) = search::catch_up(app, progress).await {
                tracing::warn!("a server will add the search's words of an import: {error}");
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
            place: Place::Named(id.to_string()),
            entry: Entry { affiliations: Affiliations::All(Vec::new()), ..Entry::new(id) },
        }));
        Ok(count)
    }
}

/// One entry of a run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    /// The id that its person has, or will get.
    person: PersonId,
    /// Its index in the source's list.
    at: usize,
}

/// The entries in the order of their people's ids, so that a chunk's rows lie together in every
/// table.
async fn order(app: &AppState, listed: &[Listed]) -> Result<Vec<Slot>> {
    let mut order = Vec::with_capacity(listed.len());
    for chunk in listed.chunks(4 * CHUNK) {
        let ids: Vec<_> = chunk.iter().map(|listed| Some(&listed.entry.national_id)).collect();
        for known in people::ids_of(&mut app.read(), &ids).await? {
            let person = known.unwrap_or_else(PersonId::generate);
            order.push(Slot { person, at: order.len() });
        }
    }
    order.sort_unstable();
    Ok(order)
}

/// The people of whom these steps change data that an officer has approved.
async fn overwritten(
    conn: &mut Connection,
    steps: &[Result<Step, UpdateError>],
) -> Result<Vec<PersonId>> {
    let changing = || steps.iter().flatten().filter(|step| difference::changes_record(step));
    let people: Vec<PersonId> = changing().map(|step| step.after.person.id).collect();
    let requests = requests::of_all(conn, &people).await?;
    let overwriting = changing().filter(|step| difference::overwrites_approved(step, &requests));
    Ok(overwriting.map(|step| step.after.person.id).collect())
}

/// What the check of a run has found so far.
#[derive(Default)]
struct Checked {
    report: Report,
    /// The entries for which there is anything to store.
    pending: Vec<Slot>,
    /// Those for whom a request is to be filed, if they have none.
    applying: Vec<PersonId>,
    refused: Vec<(usize, UpdateError)>,
    /// The people of whom a step changes data that an officer has approved.
    overwritten: HashSet<PersonId>,
}

/// A run that is under way.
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
    fn entries(&self, chunk: &[Slot]) -> Vec<(PersonId, &'a Entry)> {
        chunk.iter().map(|slot| (slot.person, &self.listed[slot.at].entry)).collect()
    }

    /// Returns what would happen, and the entries for which there is anything to store.
    async fn check(&mut self, order: &[Slot]) -> Result<(Report, Vec<Slot>), Stop> {
        let conn = &mut self.app.read();
        let source = &self.run.source;
        let mut checked = Checked::default();
        // The steps that want a user name which somebody else has, and the indexes of their entries.
        let mut contested = Vec::new();
        let mut places = Vec::new();
        for (done, chunk) in (0..).step_by(CHUNK).zip(order.chunks(CHUNK)) {
            self.observer.progress(Phase::Checking, done, order.len());
            let steps = update::plan(conn, source, Some(&self.tree), &self.entries(chunk)).await?;
            checked.overwritten.extend(overwritten(conn, &steps).await?);
            for (&Slot { person, at }, step) in chunk.iter().zip(steps) {
                if step.as_ref().is_ok_and(Step::gives_up_name) {
                    self.renamed.insert(person);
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
        let resolved = renames::resolve(source, contested, &mut self.renamed);
        for (at, step) in places.into_iter().zip(resolved) {
            self.note(at, step, &mut checked);
        }

        let Checked { mut report, mut pending, applying, mut refused, .. } = checked;
        report.new_units = self.tree.drafted();
        for people in applying.chunks(CHUNK) {
            report.requests += requests::without_any(conn, people).await?.len();
        }
        let skipped = self.run.skips.as_ref().map(|wrong| wrong.problems.clone());
        report.wrong = skipped.unwrap_or_else(|| self.run.problems.clone());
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
            Err(error) => {
                checked.refused.push((at, error));
                return;
            }
        };
        checked.report.count(&step);
        let applicant = self.applicant(&step);
        checked.applying.extend(applicant);
        if step.is_stored() || applicant.is_some() {
            checked.pending.push(Slot { person: step.after.person.id, at });
        }
        let overwrites_approved = checked.overwritten.contains(&step.after.person.id);
        checked.report.overwrites_approved += usize::from(overwrites_approved);
        if !self.run.is_dry || step.applied == Applied::Unchanged {
            return;
        }
        let position = Position::of(&step, overwrites_approved);
        if self.observer.wants_difference(&position) {
            let shown =
                Difference::of(&step, &self.tree, self.run.source.base, self.app.settings());
            self.observer.difference(position, Difference { overwrites_approved, ..shown });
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
        let people_lock = update::lock(&mut change).await?;
        self.tree = Tree::load(&mut change).await?;
        self.run.source.draft_units(self.listed.iter().map(|listed| &listed.entry), &mut self.tree);
        unit::save_drafts(&mut change, people_lock, &mut self.tree).await?;
        Ok(change.commit().await?)
    }

    /// Returns how many requests were filed.
    async fn store(&mut self, pending: &[Slot], indexing: Indexing) -> Result<usize, Stop> {
        let mut requests = 0;
        let size = self.app.store().chunk();
        for (done, chunk) in (0..).step_by(size).zip(pending.chunks(size)) {
            self.observer.progress(Phase::Storing, done, pending.len());
            let began = Instant::now();
            let stored = self.store_chunk(chunk, indexing).await;
            requests +=
                stored.map_err(|cause| Stop::CutOff { stored: done, cause: Box::new(cause) })?;
            self.app.store().give_way_after(began.elapsed()).await;
        }
        Ok(requests)
    }

    /// Plans anew under the locks, since the people may have changed after the check.
    async fn store_chunk(
        &mut self,
        chunk: &[Slot],
        indexing: Indexing,
    ) -> Result<usize, UpdateError> {
        let mut change = Change::begin(self.app, self.actor.clone()).await?;
        let people_lock = update::lock(&mut change).await?;
        self.app.vault().follow(&mut change).await?;
        let mut entries = self.entries(chunk);
        let numbers: Vec<_> = entries.iter().map(|(_, entry)| Some(&entry.national_id)).collect();
        let known = people::ids_of(&mut change, &numbers).await?;
        let to_lock: Vec<PersonId> = known.iter().flatten().copied().collect();
        let locked = change.lock_people(to_lock).await?;
        for ((id, _), known) in entries.iter_mut().zip(known) {
            *id = known.unwrap_or(*id);
        }
        let steps = update::plan(&mut change, &self.run.source, Some(&self.tree), &entries).await?;
        let steps =
            steps.into_iter().map(|step| step?.unless_blocked(&self.run.source, &self.renamed));
        let steps = steps.collect::<Result<Vec<_>, _>>()?;
        let applying: Vec<_> = steps.iter().filter_map(|step| self.applicant(step)).collect();
        update::carry_out(&mut change, people_lock, &locked, &self.run.source, steps, indexing)
            .await?;
        let filed = requests::file_for(&mut change, &locked, &applying).await?;
        change.commit().await?;
        Ok(filed)
    }

    async fn record(&mut self, kind: Kind, report: &Report) -> Result<()> {
        let mut event = Event::new(kind)
            .with("source", &self.run.source.name)
            .with("unit", self.run.source.base);
        for (name, count) in report.counts() {
            event = event.with(name, count);
        }
        audit::record(self.app, self.actor, [event]).await
    }
}
