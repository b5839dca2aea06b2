//! The check of an export, which needs nothing but the public key.

use std::collections::BTreeMap;
use std::time::Duration;

use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use serde::Serialize;

use super::checkpoint::Checkpoint;
use super::event::Kind;
use super::export::{Export, ExportError, Range};
use super::key::PublicKey;
use super::line::{Entry, Seal, Signed};
use crate::state::AppState;

/// How much earlier than a checkpoint an event after it can be dated, even by another node.
const MAX_SKEW: Duration = Duration::from_hours(1);

/// Takes the events of an export in order, and stops at the first that is not sound.
#[derive(Clone)]
pub struct Checker {
    key: PublicKey,
    /// The hashes that the assessor's own checkpoints give, and their times.
    held: BTreeMap<i64, (Digest, Option<Time>)>,
    /// The first event's id, and the hash before it.
    start: Option<(i64, Digest)>,
    head: (i64, Digest),
    /// The last event under any signature, and under a seal.
    signed: i64,
    sealed: i64,
    report: Report,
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
    /// How old the events before its first are said to be, if it records their pruning.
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

/// Where a log stops being sound.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("event {event} {cause}")]
pub struct Flaw {
    /// The first event that cannot be relied on.
    pub event: i64,
    /// Why not.
    pub cause: Cause,
}

/// What is wrong with an event.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Cause {
    #[error("cannot be read: {0}")]
    Unreadable(String),
    #[error("is missing or out of order: event {0} stands in its place")]
    Displaced(i64),
    #[error("was changed: its content does not have its hash")]
    Changed,
    #[error("was changed: its personal details do not have their hash")]
    DetailsChanged,
    #[error("was changed, or the next one was: their hashes do not join")]
    Unlinked,
    #[error("or one up to {0} was changed, or this is the wrong key: the signature there fails")]
    BadSignature(i64),
    #[error("or one up to {0} was changed: the checkpoint that you hold has another hash")]
    Contradicted(i64),
    #[error("has two checkpoints with different hashes, so the log was rewritten")]
    Forked,
    #[error("has a checkpoint that this key did not sign")]
    ForeignCheckpoint,
    #[error("is missing, and the log does not record that it was pruned")]
    NotPruned,
    #[error("was pruned as older than {0}, but a checkpoint that you hold shows that it is not")]
    PrunedEarly(Time),
    #[error("is missing, or the last events were added: the export does not end with its seal")]
    Unsealed,
    #[error("is missing, though a checkpoint shows that the log has reached event {0}")]
    CutOff(i64),
    #[error("is missing: there is no event at all")]
    Empty,
}

fn require(holds: bool, event: i64, cause: Cause) -> Result<(), Flaw> {
    holds.then_some(()).ok_or(Flaw { event, cause })
}

impl Checker {
    /// For the log of the installation that has this key.
    pub fn new(key: PublicKey) -> Self {
        Self {
            key,
            held: BTreeMap::new(),
            start: None,
            head: (0, Digest::default()),
            signed: 0,
            sealed: 0,
            report: Report::default(),
        }
    }

    /// Takes a checkpoint that was kept apart from the log. Call it before the first event.
    pub fn hold(&mut self, checkpoint: &Checkpoint) -> Result<(), Flaw> {
        let Checkpoint { event, hash, .. } = *checkpoint;
        require(checkpoint.is_signed_by(&self.key), event, Cause::ForeignCheckpoint)?;
        let (known, _) = *self.held.entry(event).or_insert((hash, checkpoint.at.parse().ok()));
        require(known == hash, event, Cause::Forked)
    }

    /// Takes the next line of an export.
    pub fn line(&mut self, line: &str) -> Result<(), Flaw> {
        self.read(line).map(drop)
    }

    /// The same, and returns its event. That is proved only once [`Checker::finish`] has passed.
    pub fn read(&mut self, line: &str) -> Result<Entry, Flaw> {
        // serde would also take the members from an array.
        if !line.trim_start().starts_with('{') {
            return Err(self.unreadable("each line must be one JSON object"));
        }
        let entry = serde_json::from_str(line).map_err(|error| {
            self.unreadable(error.to_string().replace(" line 1 column", " column"))
        })?;
        self.entry(&entry).map(|()| entry)
    }

    /// The flaw of a line that cannot be read.
    pub fn unreadable(&self, cause: impl ToString) -> Flaw {
        Flaw { event: self.head.0 + 1, cause: Cause::Unreadable(cause.to_string()) }
    }

    fn entry(&mut self, entry: &Entry) -> Result<(), Flaw> {
        if !(1..i64::MAX).contains(&entry.id) {
            return Err(self.unreadable("its id is out of range"));
        }
        if self.start.is_none() {
            self.begin_at(entry)?;
        }
        let id = self.head.0 + 1;
        // An earlier event than the first shows that the start itself is out of order.
        let first = self.start.map_or(id, |(first, _)| first);
        require(entry.id >= first, entry.id, Cause::Displaced(first))?;
        require(entry.id == id, id, Cause::Displaced(entry.id))?;
        require(entry.computed_hash() == entry.hash, id, Cause::Changed)?;
        require(entry.previous == self.head.1, id - 1, Cause::Unlinked)?;
        match entry.details.as_ref().map(|details| hex::encode(details.hash())) {
            None => self.report.without_details += u64::from(entry.details_hash.is_some()),
            found => require(found == entry.details_hash, id, Cause::DetailsChanged)?,
        }
        self.head = (id, entry.hash);
        if self.start.is_some_and(|(first, previous)| records_pruning(entry, first, previous)) {
            self.report.pruned_before = entry.data.get("before").and_then(|it| it.parse().ok());
        }
        self.compare_with_held()?;
        self.check_signatures(entry)
    }

    fn begin_at(&mut self, entry: &Entry) -> Result<(), Flaw> {
        let before = entry.id - 1;
        require(before > 0 || entry.previous == Digest::default(), entry.id, Cause::Changed)?;
        (self.start, self.head) = (Some((entry.id, entry.previous)), (before, entry.previous));
        (self.signed, self.sealed) = (before, before);
        self.compare_with_held()
    }

    fn compare_with_held(&mut self) -> Result<(), Flaw> {
        let (id, hash) = self.head;
        if let Some((held, _)) = self.held.get(&id) {
            // Signatures within the export prove nothing against whoever has the private key.
            let first = self.start.map_or(id, |(first, _)| first.min(id));
            let agreed = self.held.range(first..id).next_back();
            let suspect = agreed.map_or(first, |(agreed, _)| agreed + 1);
            require(*held == hash, suspect, Cause::Contradicted(id))?;
            self.report.held_checkpoints += 1;
        }
        Ok(())
    }

    fn check_signatures(&mut self, entry: &Entry) -> Result<(), Flaw> {
        let (id, suspect) = (entry.id, self.signed + 1);
        if let Some(Signed { at, signature }) = entry.checkpoint.clone() {
            let checkpoint = Checkpoint { event: id, hash: entry.hash, at, signature };
            require(checkpoint.is_signed_by(&self.key), suspect, Cause::BadSignature(id))?;
            self.report.checkpoints += 1;
            self.signed = id;
        }
        if let Some(Seal { first, whole, at, signature }) = &entry.seal {
            let is_signed = self.key.made(signature, &entry.sealing(*first, *whole, at));
            require(is_signed, suspect, Cause::BadSignature(id))?;
            let found = self.sealed + 1;
            require(*first == found, found.min(*first), Cause::Displaced(found.max(*first)))?;
            (self.signed, self.sealed) = (id, id);
            self.report.whole |= whole;
            self.report.exported_at.clone_from(at);
        }
        Ok(())
    }

    /// After the last event.
    pub fn finish(self) -> Result<Report, Flaw> {
        let ((first, _), (last, _)) =
            (self.start.ok_or(Flaw { event: 1, cause: Cause::Empty })?, self.head);
        if self.report.whole && first > 1 {
            let not_pruned = Flaw { event: first - 1, cause: Cause::NotPruned };
            let before = self.report.pruned_before.ok_or(not_pruned)?;
            // The event after a checkpoint was written after it.
            for (event, (_, at)) in self.held.range(..first - 1) {
                require(*at <= Some(before + MAX_SKEW), event + 1, Cause::PrunedEarly(before))?;
            }
        }
        let reached = self.held.last_key_value().map_or(0, |(&event, _)| event);
        require(reached <= last, last + 1, Cause::CutOff(reached))?;
        require(self.sealed == last, last + 1, Cause::Unsealed)?;
        Ok(Report { first, last, ..self.report })
    }

    /// Checks the log in the database, in place of an export.
    pub async fn stored(self, app: &AppState) -> Result<Result<Report, Flaw>, ExportError> {
        match self.clone().stored_once(app).await {
            // Pruning took events from under the check.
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
                let (reached, next) = (newest.map_or(0, |it| it.event), self.head.0 + 1);
                let is_complete = require(reached < next, next, Cause::CutOff(reached));
                return Ok(is_complete.and_then(|()| self.finish()));
            }
            if let Err(flaw) = page.iter().try_for_each(|entry| self.entry(entry)) {
                return Ok(Err(flaw));
            }
        }
    }
}

/// Whether this event records the pruning of all that came before the export's first.
fn records_pruning(entry: &Entry, first: i64, previous: Digest) -> bool {
    entry.kind == Kind::LogPruned.name()
        && entry.data.get("through") == Some(&(first - 1).to_string())
        && entry.data.get("hash") == Some(&hex::encode(previous))
}
