//! The audit log: one hash chain, to which every change adds its events as it commits.

mod chain;
mod change;
mod check;
mod checkpoint;
mod event;
mod export;
pub mod history;
mod key;
mod line;
mod prune;
mod sequel;
mod witness;

pub use chain::{entries, last, provisional, settled};
pub use change::{Change, record};
pub use check::{Cause, Checker, Flaw, Report};
pub use checkpoint::Checkpoint;
pub use event::{Event, Kind};
pub use export::{End, Export, ExportError, Range};
pub use key::{MalformedKey, PublicKey};
pub use line::{Details, Entry, MAX_LINE, Seal, Signed};
pub use prune::{Reach, prune};
pub(crate) use sequel::Sequel;
pub use witness::{Witness, WitnessError};
