//! The code verifier, which all protocols share (M11).
//!
//! Requests get their time as they arrive, and are decided in batches. Nothing is answered before
//! the batch, with its audit events, is on disk.

mod batch;
mod decide;
mod queue;
mod refusal_floods;
mod repeated_requests;
mod request;
mod unblock;
mod verdict;
mod wrong_codes;

pub use batch::decide_batch;
pub use queue::{Unavailable, Verifier};
pub use refusal_floods::Floods;
pub use repeated_requests::purge_old_answers;
pub use request::Request;
pub use unblock::refill;
pub use verdict::{Reason, Verdict};
pub use wrong_codes::{Allowance, allowances, clear_wrong_codes};
