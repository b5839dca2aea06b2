//! A person's portal password (M16, R7). Logging in with it is in `login::password`.

mod age;
mod by;
mod change;
pub mod hashing;
mod rules;
mod stored;

pub use age::{expires_at, has_expired, warn_of_expiry};
pub use by::By;
pub(crate) use change::set;
pub use change::{GUESSES, NewPassword, prepare, remove_if_since};
pub use rules::{Flaw, Password};
pub use stored::{Stored, find, matches};
