//! The check of an export, which needs nothing but the public key.

use std::collections::BTreeMap;
use std::time::Duration;

use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use serde::Serialize;

use super::checkpoint::Checkpoint;
use super::export::{Export, ExportError, Range};
use super::flaw::{Cause, Flaw};
use super::key::PublicKey;
use super::kind::Kind;
use super::line::{Entry, Link, Seal, Signed};
use crate::state::AppState;

/// How much earlier than a checkpoint an event after it can be dated, even by another node.
const MAX_SKEW: Duration = Duration::from_hours(1);

/// Takes the events of an export in order, and stops at the first that is not sound.
#[derive(Clone)]
pub struct Checker {
    key: PublicKey,
    /// The assessor's own checkpoints, by event id.
    held: BTreeMap<i64, HeldCheckpoint>,
    /// The event before the export's first. It is `None` until one has been read.
    start: Option<Link>,
    /// The last event that has passed.
    head: Link,
    /// The id of the last event that a checkpoint or a seal covers.
    signed: i64,
    /// The id of the last event that a seal covers.
    sealed: i64,
    report: Report,
}

/// A checkpoint that was kept apart from the log.
#[derive(Clone)]
struct HeldCheckpoint {
    hash: Digest,
    at: Option<Time>,
}

/// What a sound export holds.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Report {
    /// The id of its first event.
    pub first: i64,
    /// The id of its last.
    pub last: i64,
    /// Whether it is all that the log held.
    pub whole: bool,
    /// If it records that the earlier events were pruned, the time before which they all lay.
    pub pruned_before: Option<Time>,
    /// When its last seal was made.
    pub exported_at: String,
    /// How many checkpoints it carries.
    pub checkpoints: u64,
    /// How many of the assessor's own checkpoints it was compared with.
    pub held_checkpoints: u64,
    /// How many events come without their personal details.
    pub without_details: u64,
}

impl Checker {
    /// A checker for the log of the installation that has this key.
    pub fn new(key: PublicKey) -> Self {
        Self {
            key,
            held: BTreeMap::new(),
            start: None,
            head: Link::default(),
            signed: 0,
            sealed: 0,
            report: Report::default(),
        }
    }

    /// Takes a checkpoint that was kept apart from the log. Call it before the first event.
    pub fn add_checkpoint(&mut self, checkpoint: &Checkpoint) -> Result<(), Flaw> {
        let Checkpoint { event, hash, .. } = *checkpoint;
        require(checkpoint.is_signed_by(&self.key), event, Cause::ForeignCheckpoint)?;
        let at = checkpoint.at.parse().ok();
        let known = self.held.entry(event).or_insert(HeldCheckpoint { hash, at });
        require(known.hash == hash, event, Cause::Forked)
    }

    /// Checks the next line of an export.
    pub fn line(&mut self, line: &str) -> Result<(), Flaw> {
        self.read(line)?;
        Ok(())
    }

    /// Checks the next line, and returns its event. The event can be relied on only once
    /// [`Checker::finish`] has passed.
    pub fn read(&mut self, line: &str) -> Result<Entry, Flaw> {
        // serde would also take the members from an array.
        if !line.trim_start().starts_with('{') {
            return Err(self.unreadable("each line must be one JSON object"));
        }
        let entry = serde_json::from_str(line).map_err(|error| {
            self.unreadable(error.to_string().replace(" line 1 column", " column"))
        })?;
        self.check_entry(&entry)?;
        Ok(entry)
    }

    /// The flaw of a line that cannot be read.
    pub fn unreadable(&self, cause: impl ToString) -> Flaw {
        Flaw { event: self.head.id + 1, cause: Cause::Unreadable(cause.to_string()) }
    }

    /// Checks what only the whole export shows. Call it after the last event.
    pub fn finish(self) -> Result<Report, Flaw> {
        let start = self.start.ok_or(Flaw { event: 1, cause: Cause::Empty })?;
        let last = self.head.id;
        if self.report.whole && start.id > 0 {
            let not_pruned = Flaw { event: start.id, cause: Cause::NotPruned };
            let before = self.report.pruned_before.ok_or(not_pruned)?;
            // The event that follows a checkpoint is younger than that checkpoint.
            for (event, held) in self.held.range(..start.id) {
                let is_old_enough = held.at <= Some(before + MAX_SKEW);
                require(is_old_enough, event + 1, Cause::PrunedEarly(before))?;
            }
        }
        let reached = self.held.last_key_value().map_or(0, |(&event, _)| event);
        require(reached <= last, last + 1, Cause::CutOff(reached))?;
        require(self.sealed == last, last + 1, Cause::Unsealed)?;
        Ok(Report { first: start.id + 1, last, ..self.report })
    }

    /// Checks the log in the database, in place of an export.
    pub async fn stored(self, app: &AppState) -> Result<Result<Report, Flaw>, ExportError> {
        match self.clone().stored_once(app).await {
            // Events were pruned while they were being checked.
            Err(ExportError::Pruned(_)) => self.stored_once(app).await,
            outcome => outcome,
        }
    }

    async fn stored_once(mut self, app: &AppState) -> Result<Result<Report, Flaw>, ExportError> {
        let newest = Checkpoint::newest(&mut app.read()).await?;
        let mut export = Export::unrecorded(app, Range::default()).await?;
        loop {
            let page = export.next_page().await?;
            if page.is_empty() {
                break;
            }
            for entry in &page {
                if let Err(flaw) = self.check_entry(entry) {
                    return Ok(Err(flaw));
                }
            }
        }
        let reached = newest.map_or(0, |checkpoint| checkpoint.event);
        if reached > self.head.id {
            return Ok(Err(Flaw { event: self.head.id + 1, cause: Cause::CutOff(reached) }));
        }
        Ok(self.finish())
    }

    fn check_entry(&mut self, entry: &Entry) -> Result<(), Flaw> {
        if !(1..i64::MAX).contains(&entry.id) {
            return Err(self.unreadable("its id is out of range"));
        }
        let start = match self.start {
            Some(start) => start,
            None => self.begin_at(entry)?,
        };
        let first = start.id + 1;
        let id = self.head.id + 1;
        // An earlier event than the first shows that the start itself is out of order.
        require(entry.id >= first, entry.id, Cause::Displaced(first))?;
        require(entry.id == id, id, Cause::Displaced(entry.id))?;
        require(entry.computed_hash() == entry.hash, id, Cause::Changed)?;
        require(entry.previous == self.head.hash, id - 1, Cause::Unlinked)?;
        if let Some(details) = &entry.details {
            let hash = hex::encode(details.hash());
            require(entry.details_hash == Some(hash), id, Cause::DetailsChanged)?;
        } else if entry.details_hash.is_some() {
            self.report.without_details += 1;
        }
        self.head = entry.link();
        if records_pruning(entry, start) {
            self.report.pruned_before = entry.data.get("before").and_then(|time| time.parse().ok());
        }
        self.compare_with_held(first)?;
        self.check_signatures(entry)
    }

    /// Takes the event before the export's first as the start, and returns it.
    fn begin_at(&mut self, first: &Entry) -> Result<Link, Flaw> {
        let start = first.previous_link();
        require(start.id > 0 || start.hash == Digest::default(), first.id, Cause::Changed)?;
        self.start = Some(start);
        self.head = start;
        self.signed = start.id;
        self.sealed = start.id;
        self.compare_with_held(start.id)?;
        Ok(start)
    }

    /// Compares the head with the assessor's checkpoint of that event, if they hold one. No event
    /// before `first` is blamed.
    fn compare_with_held(&mut self, first: i64) -> Result<(), Flaw> {
        let Link { id, hash } = self.head;
        let Some(held) = self.held.get(&id) else { return Ok(()) };
        // Signatures within the export prove nothing against whoever has the private key.
        let last_agreed = self.held.range(first..id).next_back();
        let suspect = last_agreed.map_or(first, |(agreed, _)| agreed + 1);
        require(held.hash == hash, suspect, Cause::Contradicted(id))?;
        self.report.held_checkpoints += 1;
        Ok(())
    }

    fn check_signatures(&mut self, entry: &Entry) -> Result<(), Flaw> {
        let id = entry.id;
        let suspect = self.signed + 1;
        if let Some(Signed { at, signature }) = entry.checkpoint.clone() {
            let checkpoint = Checkpoint { event: id, hash: entry.hash, at, signature };
            require(checkpoint.is_signed_by(&self.key), suspect, Cause::BadSignature(id))?;
            self.report.checkpoints += 1;
            self.signed = id;
        }
        if let Some(Seal { first, whole, at, signature }) = &entry.seal {
            let statement = entry.seal_statement(*first, *whole, at);
            require(self.key.verifies(signature, &statement), suspect, Cause::BadSignature(id))?;
            let found = self.sealed + 1;
            require(*first == found, found.min(*first), Cause::Displaced(found.max(*first)))?;
            self.signed = id;
            self.sealed = id;
            self.report.whole |= whole;
            self.report.exported_at.clone_from(at);
        }
        Ok(())
    }
}

fn require(condition: bool, event: i64, cause: Cause) -> Result<(), Flaw> {
    if condition { Ok(()) } else { Err(Flaw { event, cause }) }
}

/// Whether this event records the pruning of all events up to `start`.
fn records_pruning(entry: &Entry, start: Link) -> bool {
    entry.kind == Kind::LogPruned.name()
        && entry.data.get("through") == Some(&start.id.to_string())
        && entry.data.get("hash") == Some(&hex::encode(start.hash))
}
