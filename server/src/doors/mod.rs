//! The ways in. A door parses, calls a concept and answers; it owns no table.

mod app_links;
mod callers;
mod card_login;
mod card_port;
pub mod cli;
mod cookies;
mod device_api;
mod health;
mod http;
mod jobs;
mod limits;
mod metrics;
mod office;
mod oidc;
mod pages;
mod portal;
mod privacyidea;
mod radius;
mod scim;
pub mod server;
mod verify_api;
mod web_app;
