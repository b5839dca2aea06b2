//! The one way by which people are added and changed, whatever the source.

mod affiliations;
mod apply;
mod entry;
mod username;

pub use affiliations::{Affiliations, End, Tie};
pub use apply::{Applied, Held, RegisterError, Step, apply, carry_out, lock, plan};
pub use entry::{Entry, Place, Source, Trust};
