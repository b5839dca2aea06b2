//! The settings for the database and the master key, and what all groups of settings share.

mod check;
mod keys;
mod store;
mod values;

pub use check::{InvalidSetting, require, within};
pub use keys::KeySettings;
pub use store::StoreSettings;
pub use values::{Host, Password, SecretUrl, is_this_host, list, optional, parsed};
