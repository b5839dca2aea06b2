//! What every concept stands on. Nothing here knows a concept.

pub mod clock;
pub mod encoding;
pub mod fetch;
pub mod files;
pub mod fold;
pub mod hashing;
mod instance;
pub mod mail;
pub mod metrics;
pub mod named;
pub mod published;
pub mod settings;
pub mod steady_clock;
pub mod store;
pub mod table;
pub mod texts;
pub mod token;
pub mod vault;
pub mod watcher;

use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use instance::{Instance, OpenError, View};

/// A failure that is nobody's input: the request changes nothing, and may be tried again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The database is down, locked or full.
    #[error("the database failed: {0}")]
    Store(sqlx::Error),
    /// A stored value is not what this program wrote.
    #[error("the database holds a damaged {0}")]
    Damaged(&'static str),
    /// More passwords or codes wait to be checked than can be in good time.
    #[error("too many passwords or codes are being checked at once")]
    Busy,
    /// The keys were rotated, and this process has not taken up the new one.
    #[error("the keys were rotated meanwhile; start this again, with the new master key")]
    NewerKey,
}

impl From<sqlx::Error> for Fault {
    fn from(error: sqlx::Error) -> Self {
        Self::Store(error)
    }
}

/// The result of work on the store. A refusal is an `Ok` value, so that it can still be audited.
pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// No mutex of ours guards anything that a panic could leave half changed.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What one household or machine has: an IPv4 address, or an IPv6 network of 64 bits.
pub(crate) fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address @ IpAddr::V4(_) => address,
    }
}

/// Property tests try the same cases on every run.
#[cfg(test)]
pub(crate) fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(6238),
        failure_persistence: None,
        ..Default::default()
    }
}
