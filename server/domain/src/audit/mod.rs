//! The audit log: one hash chain, to which every change adds its events as it commits.

mod actor;
mod chain;
mod change;
mod check;
mod checkpoint;
mod checkpoint_sink;
mod event;
mod export;
pub mod history;
mod key;
mod line;
mod log_tail;
mod prune;
pub mod restorable;

pub use actor::Actor;
pub use chain::{entries, last, provisional, settled};
pub use change::{Change, LockedPeople, LockedPerson, record};
pub use check::{Cause, Checker, Flaw, Report};
pub use checkpoint::Checkpoint;
pub use checkpoint_sink::{CheckpointSink, SinkError};
pub use event::{Event, Kind};
pub use export::{End, Export, ExportError, Range};
pub use key::{MalformedKey, PublicKey};
pub use line::{Details, Entry, MAX_LINE, Seal, Signed};
pub use log_tail::LogTail;
pub use prune::{Reach, prune};
