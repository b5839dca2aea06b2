//! Cards: the one check behind every card login, the trusted CAs, and their revocation lists.

mod check;
mod record;
pub mod review;
pub mod revocation;
mod sweep;
#[cfg(test)]
mod tests;
pub mod trust;

pub use check::{Inspection, VerifiedCard, inspect, inspect_alone};
pub use record::{KnownCard, ask_again, cards_of, check_again, remember, still_passes};
