//! The one way by which people enter the register and change in it, and what people and staff see
//! and decide of an entry.

pub mod activity;
mod affiliations;
pub mod applicant;
mod apply;
pub mod decision;
pub mod directory;
pub mod dossier;
mod entry;
pub mod mailbox;
pub mod own_email;
pub mod own_record;
pub mod own_username;
pub mod provision;
pub mod scim;
pub mod sheet;
pub mod statistics;
pub mod upload;
mod username;

pub use affiliations::{Affiliations, End, Tie};
pub use apply::{Applied, RegisterError, apply, lock};
pub use entry::{Entry, Place, Source};
