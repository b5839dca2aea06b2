//! Fetching and storing revocation lists and OCSP answers.

mod answers;
mod evidence;
mod files;
mod learn;
pub mod lists;
pub mod sources;

pub use evidence::tidy;
pub(super) use evidence::{Asking, Evidence};
pub use files::Files;
