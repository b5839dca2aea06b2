//! Approvals: a party asks a person to approve a text, and the person's phone signs it (M13).
//!
//! The party shows a number that the phone is never sent, so only somebody who sees both can
//! approve.

mod answer;
mod approval;
mod ask;
mod cancel;
pub mod cooldown;
pub mod push;
mod receipt;
pub mod web_push;

pub use answer::AnswerRefusal;
pub(crate) use answer::{approve, decline, waiting};
pub use approval::{Approval, Given, Settled, State, find, of_person, purge_old};
pub(crate) use approval::{LockedApproval, lock, purge_unapproved};
pub(crate) use ask::generate_number;
pub use ask::{Ask, AskRefusal, Asked, DEFAULT_SECONDS, SECONDS, ask};
pub use cancel::cancel;
pub use receipt::receipt;
