//! A person's life cycle: suspension, locking, deletion and erasure (R3 to R6).

mod calendar;
mod erase;
mod identity;

pub use calendar::{Due, Step, follow_calendar, next_step, run_calendar};
pub use erase::{Urgency, erase, rewrite_erased};
pub use identity::{
    LifecycleError, NewSuspension, Restriction, deletable_at, delete_for_misconduct, delete_person,
    extend_grace, lift, lock, release, restore, suspend,
};
