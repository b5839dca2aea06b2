//! Finding people by a part of their name or number, or by their e-mail address.

mod catch_up;
mod find;
mod index;
mod words;

pub use catch_up::{catch_up, is_abandoned};
pub use find::{Found, MAX_QUERY, find, is_email_shared};
pub use index::{Indexing, purge, update};
