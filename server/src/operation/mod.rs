//! What an operator does to an installation as a whole. It spans every concept's tables.

pub mod backup;
pub mod check;
pub mod keys;
pub mod restore;
