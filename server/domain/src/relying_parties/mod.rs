//! The services that rely on the issuer: what each may do, its keys, and what it is told.

pub mod attributes;
mod edit;
mod entra_tenant;
mod error;
pub(crate) mod key_kind;
pub mod keys;
mod party;
pub mod radius_reply;
mod realm;
pub mod refused_calls;
mod rule_text;
mod rules;
pub mod signing;
pub(crate) mod signing_purpose;
mod stored;

pub use edit::{add, set_disabled, update};
pub use entra_tenant::EntraTenant;
pub use error::PartyError;
pub use party::{DEFAULT_RATE, Party};
pub use realm::Claimed;
pub use rule_text::{Rule, RuleError, address_range};
pub use rules::{Factors, Rules};
pub(crate) use stored::may_ask;
pub use stored::{by_id, enabled, list, name, named};
