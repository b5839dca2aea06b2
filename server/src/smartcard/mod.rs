//! Cards: the one check behind every login, the authorities behind it, and what becomes of a card.

mod certificate;
mod check;
mod der;
mod extensions;
mod forwarded;
mod holder;
mod key_holder;
mod name;
mod numbers;
mod path;
pub mod pem;
pub mod profile;
mod purpose;
mod record;
mod refusal;
pub mod review;
mod revocation;
mod sweep;
#[cfg(test)]
mod tests;
pub mod trust;
mod web_eid;

pub use certificate::{Certificate, Unreadable};
pub use check::{Inspection, VerifiedCard, inspect, inspect_alone};
pub use forwarded::ForwardedError;
pub use holder::Holder;
pub use key_holder::{KeyHolder, is_tls12_signature};
pub use record::{KnownCard, ask_again, cards_of, check_again, remember, still_passes};
pub use refusal::{Refusal, Refusals};
pub use revocation::ocsp::OcspError;
pub use revocation::sources::{UnreadableFile, unreadable_files};
pub use revocation::{Files, Reason, sources, tidy};
pub use web_eid::WebEidError;

/// The most certificates that a card may send, its own included.
pub const MAX_CHAIN: usize = 8;
