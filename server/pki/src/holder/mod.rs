//! The person whom a certificate names.

mod numbers;
mod refusals;
mod subject;

pub use refusals::Refusals;
pub use subject::{Holder, Names};
