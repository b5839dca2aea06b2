//! What staff and operators do: operations on people and parties, provisioning, and maintenance.

pub mod maintenance;
pub mod operations;
pub mod provisioning;
pub mod spreadsheet;
