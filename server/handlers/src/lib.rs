//! The pages and protocols that a server answers. A handler parses a request, calls an operation
//! and presents its result. It owns no table.
//!
//! [`serve()`] starts all of it. A request passes through these modules, from top to bottom:
//!
//! | Modules | Job |
//! |---|---|
//! | [`listener`], `buffers` | Sockets, TLS and connections, and the memory that requests may take |
//! | `trace` | Each request's id and span, and the log line of a failed request |
//! | `routes` | Which handlers answer on which port |
//! | `portal`, `office`, `card_port` | Pages for holders, for staff and for the card login. They share `pages`, `card_login` and `rate_limit`. |
//! | `api`, `oidc`, `privacyidea`, `radius` | Protocols for relying parties. They share `party_auth`. |
//! | `admin_api` | The management API. It shares `file_import` with the office. |
//! | `phone_api`, `web_app`, `app_links` | What phones call and download |
//! | [`scim`] | Provisioning of people |
//! | `health`, `metrics` | Monitoring |
//!
//! `http` and `card_proof` hold what handlers of several kinds read from a request.

mod admin_api;
mod api;
mod app_links;
mod buffers;
mod card_login;
mod card_port;
mod card_proof;
mod file_import;
mod health;
mod http;
pub mod listener;
mod metrics;
mod office;
mod oidc;
mod pages;
mod party_auth;
mod phone_api;
mod portal;
mod privacyidea;
mod radius;
mod rate_limit;
mod routes;
pub mod scim;
mod serve;
mod trace;
mod web_app;

pub use serve::{ServeError, serve};
