//! The data keys, which a master key kept outside the database wraps.

pub mod data_keys;
mod error;
pub mod labels;
mod master;
mod pkcs11;
#[cfg(test)]
mod tests;

mod vault;

pub use error::VaultError;
pub use master::{KeyFiles, MasterKey};
pub use vault::{AssociatedData, Vault};
