//! The ways in. A door parses, calls a concept and answers; it owns no table.

mod app_links;
mod card_port;
pub mod cli;
mod cookies;
mod device_api;
mod health;
mod http;
mod jobs;
mod office;
mod pages;
mod portal;
mod scim;
pub mod server;
mod verify_api;
