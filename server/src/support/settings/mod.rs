//! `DIR/cardpass.toml`, with each setting overridable as `CARDPASS_` and its name in capitals.

mod apps;
mod check;
mod ldap;
mod names;
mod proxy;
mod push_hosts;
mod values;

use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};

use axum::http::HeaderName;
use cardpass_protocol::{Level, Origin};
use config::{Config, Environment, File, FileFormat};
use lettre::message::Mailbox;
use serde::Deserialize;

pub use apps::{AndroidApp, Fingerprint, IosApp, StoreLink};
pub use ldap::LdapUrl;
pub use names::strange_variables;
pub use proxy::{Network, ProxyForm};
pub use values::{CardTls, Datum, Host, Location, LogFormat, Password, SecretUrl};

use super::clock::Zone;
use super::files::{self, FileError};
use values::{list, optional, parsed};

/// The settings' file name within the data folder.
pub const FILE_NAME: &str = "cardpass.toml";

const MAX_FILE: u64 = 64 * 1024;
const REQUIRED: [&str; 5] = ["url", "card_url", "smtp", "mail_from", "country"];

/// Every setting, with its default. `docs/settings.md` describes them.
pub const DEFAULTS: &str = include_str!("defaults.toml");

/// The checked settings of an installation.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Settings {
    #[serde(skip)]
    dir: PathBuf,
    pub url: Origin,
    pub card_url: Origin,
    pub smtp: SecretUrl,
    #[serde(deserialize_with = "parsed")]
    pub mail_from: Mailbox,
    pub country: String,
    pub issuer_name: String,
    pub database: SecretUrl,
    #[serde(deserialize_with = "list")]
    pub database_standbys: Vec<Host>,
    #[serde(deserialize_with = "list")]
    pub listen: Vec<SocketAddr>,
    #[serde(deserialize_with = "list")]
    pub card_listen: Vec<SocketAddr>,
    #[serde(deserialize_with = "list")]
    pub radius_listen: Vec<SocketAddr>,
    #[serde(deserialize_with = "list")]
    pub metrics_listen: Vec<SocketAddr>,
    #[serde(deserialize_with = "parsed")]
    pub log_format: LogFormat,
    pub max_connections: u32,
    pub max_header_kib: u32,
    pub max_body_kib: u32,
    pub header_seconds: u32,
    pub body_seconds: u32,
    pub address_rate: u32,
    pub upgrade_backup: bool,
    #[serde(deserialize_with = "optional")]
    pub smtp_ca: Option<PathBuf>,
    pub tls_certificate: PathBuf,
    pub tls_key: PathBuf,
    pub master_key_file: PathBuf,
    pub master_key: Password,
    #[serde(deserialize_with = "optional")]
    pub pkcs11_module: Option<PathBuf>,
    pub pkcs11_token: String,
    pub pkcs11_pin: Password,
    #[serde(deserialize_with = "parsed")]
    pub card_tls: CardTls,
    pub web_eid: bool,
    #[serde(deserialize_with = "list")]
    pub proxies: Vec<Network>,
    #[serde(deserialize_with = "optional")]
    pub proxy_certificate: Option<ProxyForm>,
    #[serde(deserialize_with = "optional")]
    pub proxy_header: Option<HeaderName>,
    pub proxy_plain_http: bool,
    pub crl_refresh_minutes: u32,
    pub card_check_hours: u32,
    pub carry_over_days: u32,
    #[serde(deserialize_with = "parsed")]
    pub initial_level: Level,
    #[serde(deserialize_with = "parsed")]
    pub ceiling: Level,
    pub grace_seconds: u32,
    pub activations_per_hour: u32,
    pub max_phones: u32,
    pub password_activates: bool,
    pub fresh_login_minutes: u32,
    pub own_usernames: bool,
    pub password_min_length: u32,
    pub password_max_length: u32,
    pub password_needs_special: bool,
    pub password_refuses_words: bool,
    #[serde(deserialize_with = "optional")]
    pub password_words: Option<PathBuf>,
    pub password_history: u32,
    pub password_min_days: u32,
    pub password_max_days: u32,
    pub password_warning_days: u32,
    pub password_hashers: u32,
    pub pages: PathBuf,
    pub language: String,
    #[serde(deserialize_with = "parsed")]
    pub time_zone: Zone,
    #[serde(deserialize_with = "list")]
    pub android_apps: Vec<AndroidApp>,
    #[serde(deserialize_with = "list")]
    pub android_certificates: Vec<Fingerprint>,
    #[serde(deserialize_with = "optional")]
    pub android_store: Option<StoreLink>,
    #[serde(deserialize_with = "list")]
    pub ios_apps: Vec<IosApp>,
    #[serde(deserialize_with = "optional")]
    pub ios_store: Option<StoreLink>,
    pub web_app: bool,
    #[serde(deserialize_with = "list")]
    pub web_push_hosts: Vec<push_hosts::PushHost>,
    pub verify_queue: u32,
    pub approval_login: bool,
    pub approval_hold_minutes: u32,
    #[serde(deserialize_with = "optional")]
    pub push_webhook: Option<Location>,
    #[serde(deserialize_with = "optional")]
    pub checkpoints: Option<Location>,
    pub checkpoint_seconds: u32,
    pub audit_months: u32,
    pub open_registration: bool,
    #[serde(deserialize_with = "list")]
    pub required_data: Vec<Datum>,
    #[serde(deserialize_with = "parsed")]
    pub office_level: Level,
    pub temporary_right_days: u32,
    pub review_months: u32,
    pub staff_unused_months: u32,
    pub grace_days_employee: u32,
    pub grace_days_associate: u32,
    pub grace_days_student: u32,
    pub grace_days_guest: u32,
    pub max_grace_days: u32,
    pub deletion_days: u32,
    pub erasure_months: u32,
    pub unused_months: u32,
    pub misconduct_days: u32,
    pub misconduct_suspensions: u32,
    pub applicant_days: u32,
    pub warning_days: u32,
    pub assumed_affiliation_days: u32,
    pub max_closed_percent: u32,
    #[serde(deserialize_with = "optional")]
    pub ldap_url: Option<LdapUrl>,
    #[serde(deserialize_with = "optional")]
    pub ldap_ca: Option<PathBuf>,
    pub ldap_bind_dn: String,
    pub ldap_password: Password,
    pub ldap_base: String,
    pub ldap_filter: String,
    pub ldap_page_size: u32,
    pub ldap_timeout_seconds: u32,
    pub ldap_max_entries: u32,
    pub ldap_unit: String,
    pub ldap_adds_units: bool,
    pub ldap_sync_minutes: u32,
    pub ldap_id_type: String,
    pub ldap_attribute_id: String,
    pub ldap_attribute_username: String,
    pub ldap_attribute_given_name: String,
    pub ldap_attribute_family_name: String,
    pub ldap_attribute_email: String,
    pub ldap_attribute_born: String,
    pub ldap_attribute_address: String,
    pub ldap_attribute_document: String,
    pub ldap_attribute_unit: String,
    pub ldap_attribute_affiliation: String,
    pub ldap_attribute_primary: String,
    pub ldap_attribute_end: String,
    pub ldap_attribute_sponsor: String,
    pub max_upload_mib: u32,
}

/// Why the settings were refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SettingsError {
    #[error("{} holds no installation; run `cardpass init` first, or check --data", .0.display())]
    NotInitialised(PathBuf),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{FILE_NAME}, line {line}: {cause}")]
    Syntax { line: usize, cause: String },
    #[error("{FILE_NAME}: there is no setting named {0:?}{hint}", hint = names::hint(.0))]
    Unknown(String),
    #[error("the environment has {0}, which is no setting; did you mean {1}?")]
    Mistyped(String, String),
    #[error("a setting cannot be used: {0}")]
    Malformed(String),
    #[error("the setting {name} cannot be used: {cause}")]
    Invalid { name: &'static str, cause: String },
}

impl Settings {
    /// Reads the file in `dir`, and lays the process's environment over it.
    pub fn load(dir: &Path) -> Result<Self, SettingsError> {
        let path = dir.join(FILE_NAME);
        if let Ok(false) = path.try_exists() {
            return Err(SettingsError::NotInitialised(dir.to_owned()));
        }
        let text = files::read_text(&path, MAX_FILE)?;
        Self::in_this_environment(dir, &text)
    }

    /// Reads settings from `text`, with the process's environment laid over it.
    pub fn in_this_environment(dir: &Path, text: &str) -> Result<Self, SettingsError> {
        if let Some((given, Some(meant))) =
            strange_variables().into_iter().find(|it| it.1.is_some())
        {
            return Err(SettingsError::Mistyped(given, meant));
        }
        if let Some(name) = names::undecodable_variable() {
            return Err(SettingsError::Malformed(format!("{name} is not text in UTF-8")));
        }
        Self::parse(dir, text, |name| std::env::var(name).ok())
    }

    /// Reads settings from `text`, with what `environment` has for each laid over it.
    pub fn parse(
        dir: &Path,
        text: &str,
        environment: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, SettingsError> {
        let known: toml::Table = DEFAULTS.parse().expect("the defaults are valid");
        // The parser's own report quotes the line, which may hold a password.
        let given: toml::Table = text.parse().map_err(|error: toml::de::Error| {
            let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or("");
            SettingsError::Syntax {
                line: before.split('\n').count(),
                cause: error.message().into(),
            }
        })?;
        if let Some(name) = given.keys().find(|name| !known.contains_key(*name)) {
            return Err(SettingsError::Unknown(name.clone()));
        }
        if given.get("master_key").is_some_and(|key| key.as_str() != Some("")) {
            let cause =
                format!("it is taken only from the environment, since {FILE_NAME} gets copied");
            return Err(SettingsError::Invalid { name: "master_key", cause });
        }
        for (name, default) in &known {
            let is_text_or = |it: &toml::Value| it.is_str() || it.same_type(default);
            if given.get(name).is_some_and(|value| !is_text_or(value)) {
                let kind = match default {
                    toml::Value::Integer(_) => "a whole number",
                    toml::Value::Boolean(_) => "true or false",
                    _ => "in quotes",
                };
                return Err(SettingsError::Malformed(format!("{name} must be {kind}")));
            }
        }
        let variable = |name: &str| environment(&names::variable(name));
        let is_set = |name: &&str| given.contains_key(*name) || variable(name).is_some();
        if let Some(name) = REQUIRED.into_iter().find(|name| !is_set(name)) {
            return Err(SettingsError::Invalid { name, cause: "it is missing".into() });
        }
        let overrides = known.keys().filter_map(|name| Some((name.clone(), variable(name)?)));
        let mut settings: Self = Config::builder()
            .add_source(File::from_str(DEFAULTS, FileFormat::Toml))
            .add_source(File::from_str(text, FileFormat::Toml))
            .add_source(Environment::default().source(Some(overrides.collect())))
            .build()
            .and_then(Config::try_deserialize)
            .map_err(|error| SettingsError::Malformed(error.to_string()))?;
        settings.dir = dir.to_owned();
        settings.country.make_ascii_uppercase();
        if !is_set(&"web_app") {
            settings.web_app = !settings.names_native_app();
        }
        settings.check()?;
        Ok(settings)
    }

    fn names_native_app(&self) -> bool {
        let has_store = self.android_store.is_some() || self.ios_store.is_some();
        has_store || !self.android_apps.is_empty() || !self.ios_apps.is_empty()
    }

    /// A path from the settings, which is relative to the data folder unless it is absolute.
    pub fn path(&self, path: &Path) -> PathBuf {
        self.dir.join(path)
    }

    /// The same settings on another database.
    pub fn on_database(&self, database: SecretUrl) -> Result<Self, SettingsError> {
        let other = Self { database, database_standbys: Vec::new(), ..self.clone() };
        other.check().map(|()| other)
    }

    /// The same settings on the SQLite database in this file.
    pub fn on_sqlite(&self, file: &Path) -> Result<Self, SettingsError> {
        let url = std::path::absolute(file).ok().and_then(|it| url::Url::from_file_path(it).ok());
        let url = url.and_then(|it| format!("sqlite:{}", it.path()).parse().ok());
        self.on_database(
            url.ok_or(SettingsError::Malformed("the database's name is no path".into()))?,
        )
    }

    /// The least settings that are valid, and these lines.
    #[cfg(test)]
    pub(crate) fn least(dir: &Path, lines: &str) -> Result<Self, SettingsError> {
        Self::parse(dir, &format!("{}{lines}", tests::LEAST), |_| None)
    }

    /// Whether a peer is one of the operator's proxies.
    pub fn is_proxy(&self, peer: IpAddr) -> bool {
        self.proxies.iter().any(|network| network.contains(peer))
    }
}

/// Whether an address can only be reached from this machine.
pub fn is_loopback(origin: &Origin) -> bool {
    is_this_host(origin.host())
}

/// The same for a host's name or address.
pub fn is_this_host(host: &str) -> bool {
    let host = host.trim_matches(['[', ']']);
    let is_named_so = host == "localhost" || host.ends_with(".localhost");
    is_named_so || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    pub const LEAST: &str = "url = 'https://a.example'\ncard_url = 'https://b.example'\n\
                         smtp = 'smtp://localhost'\nmail_from = 'a@example.org'\ncountry = 'hr'\n";

    fn with(line: &str, variable: (&str, &str)) -> Result<Settings, SettingsError> {
        let environment = |name: &str| (name == variable.0).then(|| variable.1.to_owned());
        Settings::parse(Path::new("."), &format!("{LEAST}{line}"), environment)
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_environment_goes_before_the_file(seconds in 0_u32..200, name in "[0-9]{1,6}|true") {
            let read = with("grace_seconds = 5", ("CARDPASS_GRACE_SECONDS", &seconds.to_string()));
            prop_assert_eq!(read.ok().map(|it| it.grace_seconds), (seconds <= 90).then_some(seconds));
            prop_assert_eq!(with("", ("CARDPASS_ISSUER_NAME", &name)).unwrap().issuer_name, name);
        }

        #[test]
        fn a_value_of_another_kind_is_not_made_to_fit(value in "true|[0-9]\\.[0-9]|\\[1\\]") {
            for name in ["grace_seconds", "issuer_name"] {
                let error = with(&format!("{name} = {value}"), ("", "")).unwrap_err();
                prop_assert!(error.to_string().contains(name), "{error}");
            }
        }

        #[test]
        fn no_error_repeats_a_password(lead in "[a-z' ]{0,8}", end in "[ -~]{0,8}") {
            if let Err(error) = with(&format!("database = '{lead}://u:hunter2@{end}"), ("", "")) {
                prop_assert!(!error.to_string().contains("hunter2"), "{error}");
            }
        }
    }
}
