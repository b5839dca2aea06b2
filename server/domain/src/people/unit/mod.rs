//! The tree of units, such as country, region and school. People and role grants each lie in one.

mod model;
mod scope;
mod stored;
mod tree;

pub use model::{MAX_DEPTH, MAX_UNITS, Unit, UnitError, UnitName};
pub use scope::Scope;
pub(crate) use stored::{change, remove};
pub use stored::{path, save_drafts};
pub use tree::Tree;
