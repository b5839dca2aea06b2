//! The rules of Cardpass, filed by subject. Each subject keeps its SQL beside its rules.

pub mod approvals;
pub mod audit;
pub mod cards;
pub mod client_address;
pub mod config;
pub mod credentials;
pub mod fetch;
pub mod i18n;
pub mod ids;
pub mod lifecycle;
pub mod login;
pub mod long_poll;
pub mod mail;
pub mod metrics;
pub mod people;
pub mod relying_parties;
pub mod requests;
pub mod sso;
pub mod staff;
mod state;
pub mod tables;
pub mod token;
pub mod verification;

pub use state::{AppState, Connection, OpenError};
