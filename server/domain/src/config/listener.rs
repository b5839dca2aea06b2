//! Where a server listens, its TLS certificate, its log, and the limits on requests.

use std::net::SocketAddr;
use std::path::PathBuf;

use cardpass_store::settings::{InvalidSetting, list, parsed, within};
use serde::Deserialize;

use super::values::LogFormat;

/// Where a server listens, its TLS certificate, its log, and the limits on requests.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct ListenerSettings {
    #[serde(deserialize_with = "list")]
    pub listen: Vec<SocketAddr>,
    #[serde(deserialize_with = "list")]
    pub card_listen: Vec<SocketAddr>,
    #[serde(deserialize_with = "list")]
    pub radius_listen: Vec<SocketAddr>,
    #[serde(deserialize_with = "list")]
    pub metrics_listen: Vec<SocketAddr>,
    pub tls_certificate: PathBuf,
    pub tls_key: PathBuf,
    #[serde(deserialize_with = "parsed")]
    pub log_format: LogFormat,
    pub max_connections: u32,
    pub max_header_kib: u32,
    pub max_body_kib: u32,
    pub header_seconds: u32,
    pub body_seconds: u32,
    pub address_rate: u32,
}

impl ListenerSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        within("max_connections", self.max_connections, 1..=1_000_000)?;
        within("max_header_kib", self.max_header_kib, 8..=256)?;
        within("max_body_kib", self.max_body_kib, 8..=1024)?;
        within("header_seconds", self.header_seconds, 1..=300)?;
        within("body_seconds", self.body_seconds, 1..=300)?;
        within("address_rate", self.address_rate, 1..=100_000_000)
    }
}
