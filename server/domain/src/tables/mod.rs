//! Every table of the schema with its four duties: how it is erased, restored, re-encrypted and
//! expired.
//!
//! Erasure, the restore, key rotation and the expiry job all iterate over [`TABLES`]. A new table
//! needs an entry there, and a test fails until it has one.

mod duties;
mod expiry;
mod list;
#[cfg(test)]
mod tests;

pub use duties::{Erase, Expire, Purging, Restore, SealedColumn, Table};
pub use expiry::purge_shared;
pub use list::TABLES;
