//! A person's life cycle: suspension, locking, deletion and erasure (R3 to R6).

mod calendar;
mod deletion;
mod erase;
mod error;
mod grace;
mod lift;
mod lock;
mod restriction;
mod suspension;

pub use calendar::{Due, Step, expected_step, follow_calendar, next_step, run_calendar};
pub use deletion::{deletable_at, delete_for_misconduct, delete_person, restore};
pub use erase::{Urgency, erase, rewrite_erased};
pub use error::LifecycleError;
pub use grace::extend_grace;
pub use lift::{Restriction, lift};
pub use lock::lock;
pub(crate) use restriction::release;
pub use suspension::{NewSuspension, suspend};
