//! Each action of staff and operators, written once.
//!
//! An operation takes a [`Principal`] and checks its role, its unit, that it does not act on its
//! own record, and its rank. Then it commits the change with its audit events. The command line, the
//! office and the management API only parse their input, call an operation and present the result.

mod access;
pub mod alerts;
pub mod api_keys;
pub mod audit;
pub mod bulk;
mod error;
pub mod help_desk;
pub mod import;
pub mod lifecycle;
pub mod log;
pub mod people;
mod principal;
pub mod relying_parties;
pub mod requests;
pub mod scim_sources;
pub mod signing_keys;
pub mod staff;
pub mod statistics;
pub mod trust;
pub mod units;
mod version;

pub use error::{AdminError, Result};
pub use principal::Principal;
