//! What an operator does to an installation as a whole, across the tables of every subject.

pub mod backup;
pub mod check;
pub mod clock;
mod data_dir;
pub mod keys;
pub mod restore;
