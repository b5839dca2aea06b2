//! The database, on SQLite or PostgreSQL, with its migrations and its encryption at rest.
//!
//! One set of queries runs on both engines. This crate hides how they differ.

pub mod backup;
mod bulk;
mod database;
mod draft;
pub mod encryption;
mod error;
mod executor;
mod id;
mod in_service;
mod migrate;
pub mod named;
mod open;
mod pooler;
mod postgres;
mod programs;
mod query;
mod rewrite;
mod scratch;
pub mod settings;
mod sqlite;
mod transfer;
mod value;
mod write_back;

pub use bulk::BulkRows;
pub use database::Store;
pub use error::{InternalError, Result, StoreError};
pub use executor::{Executor, Lock};
pub use id::generate_id;
pub use open::Upgrade;
pub use postgres::is_verified;
pub use query::{Query, sql};
pub use value::{Column, FromValue, Row, ToValue, Value};
