//! Cardpass turns an eID smart card into a credential on the holder's phone, and checks its codes
//! for relying parties.
//!
//! This crate is the `cardpass` command: its subcommands, the server and its background jobs.
//! `docs/architecture.md` shows the crates that it is built from.

pub mod cli;
mod jobs;
pub mod server;
