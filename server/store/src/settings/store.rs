//! Where the database is.

use std::path::PathBuf;

use cardpass_system::encoding;
use serde::Deserialize;

use super::check::{InvalidSetting, require};
use super::values::{Host, SecretUrl, list};

/// Where the database is.
#[derive(Debug, Clone, Deserialize)]
pub struct StoreSettings {
    /// The data folder, from which relative paths start.
    #[serde(skip)]
    pub dir: PathBuf,
    /// The address of the SQLite file or of the PostgreSQL database.
    pub database: SecretUrl,
    /// The PostgreSQL servers that may be promoted to primary.
    #[serde(deserialize_with = "list")]
    pub database_standbys: Vec<Host>,
    /// Whether the database is backed up before it is migrated.
    pub upgrade_backup: bool,
}

impl StoreSettings {
    /// Refuses values that are out of range or do not go together.
    pub fn check(&self) -> Result<(), InvalidSetting> {
        let url = self.database.expose();
        let is_database = matches!(url.scheme(), "sqlite" | "postgres" | "postgresql");
        require("database", is_database, "it must be sqlite:FILE or postgres://USER@HOST/NAME")?;
        let is_text = encoding::checked_form(url.as_str().as_bytes()).is_ok();
        require("database", is_text, "its percent-encoded bytes are not UTF-8")?;
        let allows_standbys = self.database_standbys.is_empty() || self.sqlite_file().is_none();
        require("database_standbys", allows_standbys, "only PostgreSQL has standbys")
    }

    /// The database's file, unless it is on PostgreSQL.
    pub fn sqlite_file(&self) -> Option<PathBuf> {
        let rest = self.database.expose().as_str().strip_prefix("sqlite:")?;
        let encoded = rest.strip_prefix("//").unwrap_or(rest);
        // Settings whose address is not UTF-8 are refused as they are read.
        let path = percent_encoding::percent_decode_str(encoded).decode_utf8().ok()?;
        Some(self.dir.join(path.as_ref()))
    }
}
