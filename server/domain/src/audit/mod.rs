//! The audit log: one hash chain, to which every change adds its events as it commits.

mod actor;
mod chain;
mod change;
mod check;
mod checkpoint;
mod checkpoint_sink;
mod event;
mod export;
mod flaw;
pub mod history;
mod key;
mod kind;
mod line;
mod log_tail;
mod prune;
pub mod restorable;
pub mod search;
mod stored;

pub use actor::Actor;
pub(crate) use chain::{provisional_id, resolve_id};
pub use change::{Change, LockedPeople, LockedPerson, record};
pub use check::{Checker, Report};
pub use checkpoint::Checkpoint;
pub use checkpoint_sink::{CheckpointSink, SinkError};
pub use event::Event;
pub use export::{End, Export, ExportError, Range};
pub use flaw::{Cause, Flaw};
pub use key::{MalformedKey, PublicKey};
pub use kind::Kind;
pub use line::{Details, Entry, MAX_LINE, Seal, Signed};
pub use log_tail::LogTail;
pub use prune::{Reach, prune};
pub use stored::{entries, last};
