//! People's stories, told through the real doors with the real phone core.
//!
//! They run on SQLite, or on the PostgreSQL server that `TEST_POSTGRES_URL` names.

mod account;
mod database;
mod office;
mod publisher;
mod reference;
mod visit;
mod world;

mod activation;
mod app_links;
mod app_requests;
mod audit_log;
mod card_login;
mod checkpoints;
mod codes;
mod commands;
mod deletion;
mod device_api;
mod directory;
mod durability;
mod faults;
mod following;
mod guesses;
mod help_desk;
mod import_files;
mod languages;
mod layout;
mod life_cycle;
mod lost;
mod mail;
mod model;
mod nodes;
mod office_roles;
mod office_uploads;
mod own_data;
mod own_email;
mod own_phones;
mod pages;
mod password_login;
mod password_rules;
mod photographed;
mod proxies;
mod real_cards;
mod record;
mod requests;
mod revocation;
mod scim;
mod sessions;
mod sources;
mod staff;
mod statistics;
mod trust_profiles;
mod verify_api;
