//! Fetching and storing revocation lists and OCSP answers.

mod answers;
mod evidence;
mod files;
pub mod lists;
pub(super) mod named;
pub mod sources;

pub use evidence::{Asking, Evidence, tidy};
pub use files::Files;
