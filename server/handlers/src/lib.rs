//! The pages and protocols that a server answers. A handler parses, calls an operation and presents
//! its result. It owns no table.

pub mod api;
pub mod app_links;
mod card_login;
pub mod card_port;
pub mod health;
mod http;
pub mod listener;
pub mod metrics;
pub mod office;
pub mod oidc;
mod pages;
pub mod party_auth;
pub mod phone_api;
pub mod portal;
pub mod privacyidea;
pub mod radius;
mod rate_limit;
pub mod scim;
pub mod web_app;
