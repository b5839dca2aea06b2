//! The ways to log in, each with two factors (R11), and the sessions that they start.
//!
//! A person logs in to the portal with their card, with a [`password`] and a code, or by an
//! [`approval`] on their phone. An [`attempt`] says which party a login is for. A [`direct`] login
//! is for parties that take the password themselves, and a [`second_factor`] for those that have
//! checked it already.

pub mod approval;
pub mod attempt;
mod card;
pub mod direct;
pub mod directory;
mod failed_attempts;
pub mod known_browser;
mod logout;
pub mod origin;
pub mod party_session;
pub mod password;
pub mod recovery;
pub mod second_factor;
pub mod session;
pub mod session_end;
mod start;
pub mod web_eid;

pub(crate) use card::withdraw_tickets;
pub use card::{
    CardLoginRefusal, finish_card_login, present_card, purge_expired_tickets, validate_card,
};
pub use logout::{log_out, log_out_browser, log_out_others};
pub use start::Login;
