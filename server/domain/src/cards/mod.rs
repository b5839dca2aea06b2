//! Cards: the one check behind every card login, the trusted CAs, and their revocation lists.

mod authorities;
mod check;
mod inspect;
mod losses;
mod marks;
mod record;
pub mod review;
pub mod revocation;
mod sweep;
#[cfg(test)]
mod tests;
pub mod trust;
mod trust_lock;

pub use check::VerifiedCard;
pub use inspect::{Inspection, inspect, inspect_alone};
pub use record::{KnownCard, ask_again, cards_of, check_again, remember, still_passes};
