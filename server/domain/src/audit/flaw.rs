//! What the check of a log can find wrong.

use cardpass_system::clock::Time;

/// The first problem that a check found in a log.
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
