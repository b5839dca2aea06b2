//! The one way by which people are added and changed, whatever the source (R2).
//!
//! A [`Source`] gives an [`Entry`] for a person. [`plan()`] turns entries into steps, and
//! [`carry_out()`] stores those. [`apply()`] does both for a single entry.

mod apply;
mod carry_out;
mod entry;
mod error;
mod lock;
mod merge_affiliations;
mod plan;
mod source;
mod step;
mod username;

pub use apply::apply;
pub use carry_out::carry_out;
pub use entry::{AffiliationEntry, Affiliations, End, Entry, UnitRef};
pub use error::UpdateError;
pub use lock::{PeopleLock, lock};
pub use plan::plan;
pub use source::{Source, Trust};
pub use step::{Applied, Snapshot, Step};
