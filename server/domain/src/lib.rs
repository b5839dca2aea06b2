//! The rules of Cardpass, filed by subject. Each subject keeps its SQL beside its rules.
//!
//! | Module | Subject |
//! |---|---|
//! | [`people`] | People, their units, affiliations, status, passwords and e-mail addresses |
//! | [`cards`] | Trusted CAs, revocation, and the check of a card's certificate |
//! | [`requests`] | Requests for a credential, a correction or deletion |
//! | [`credentials`] | Phones, from activation to deletion |
//! | [`verification`] | The check of a one-time code, and the count of wrong guesses |
//! | [`approvals`] | A relying party's request for approval, and the phone's answer |
//! | [`login`] | The ways to log in, and portal sessions |
//! | [`sso`] | OpenID Connect's requests, consents and tokens |
//! | [`relying_parties`] | The services that rely on the issuer, their rules and their keys |
//! | [`staff`] | Staff accounts and API keys, their roles, and office sessions |
//! | [`lifecycle`] | Warning, locking, deleting and erasing people |
//!
//! The subjects share these:
//!
//! | Module | Purpose |
//! |---|---|
//! | [`AppState`], [`Connection`] | An open installation, and a connection to its database |
//! | [`audit`] | The audit log, and [`audit::Change`], the transaction that writes to it |
//! | [`diagnosis`], [`names`] | The true causes of refusals, and the names behind the log's ids |
//! | [`mail`], [`bulk_mail`] | The outbox, its worker, and the pace of mail to many people |
//! | [`config`], [`i18n`] | The settings, and the texts in each language |
//! | [`ids`], [`token`], [`client_address`] | Ids, bearer secrets and client networks |
//! | [`fetch`], [`long_poll`], [`metrics`] | Outgoing HTTP, waiting for a change, and counters |

pub mod approvals;
pub mod audit;
pub mod bulk_mail;
pub mod cards;
pub mod client_address;
pub mod config;
pub mod credentials;
pub mod diagnosis;
pub mod fetch;
pub mod i18n;
pub mod ids;
pub mod lifecycle;
pub mod login;
pub mod long_poll;
pub mod mail;
pub mod metrics;
pub mod names;
pub mod people;
pub mod relying_parties;
pub mod requests;
pub mod sso;
pub mod staff;
mod state;
pub mod submissions;
pub mod tables;
pub mod token;
pub mod verification;

pub use state::{AppState, Connection, OpenError};
