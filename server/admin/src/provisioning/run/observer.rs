//! Following the progress of a run.

use super::difference::{Difference, Position};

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

    /// Whether it wants the change that a dry run has found at this position.
    fn wants_difference(&self, _position: &Position) -> bool {
        false
    }

    /// One such change.
    fn difference(&mut self, _position: Position, _difference: Difference) {}
}

impl Observer for () {}
