//! Following the progress of a run.

use super::difference::Difference;

/// What a run is doing. The phases come in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// The entries are compared with what is stored.
    Checking,
    /// The changes are stored.
    Storing,
    /// The new people of a long run are added to the search index.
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
