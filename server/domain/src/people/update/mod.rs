//! The one way by which people are added and changed, whatever the source.

mod affiliations;
mod apply;
mod entry;
mod error;
mod username;

pub use affiliations::{AffiliationEntry, Affiliations, End};
pub use apply::{Applied, Held, Step, apply, carry_out, lock, plan};
pub use entry::{Entry, Source, Trust, UnitRef};
pub use error::UpdateError;
