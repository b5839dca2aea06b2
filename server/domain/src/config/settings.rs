//! All settings of an installation, read and checked.

use std::path::{Path, PathBuf};

use cardpass_protocol::Origin;
use cardpass_store::settings::{
    InvalidSetting, KeySettings, SecretUrl, StoreSettings, is_this_host,
};
use cardpass_system::files;
use config::{Config, ConfigError};
use serde::de::DeserializeOwned;
use url::Url;

use super::approvals::ApprovalSettings;
use super::apps::AppSettings;
use super::audit::AuditSettings;
use super::cards::CardSettings;
use super::credentials::CredentialSettings;
use super::error::SettingsError;
use super::issuer::IssuerSettings;
use super::layers::Layers;
use super::ldap::LdapSettings;
use super::lifecycle::LifecycleSettings;
use super::listener::ListenerSettings;
use super::login::LoginSettings;
use super::mail::MailSettings;
use super::names::{self, FILE_NAME};
use super::passwords::PasswordSettings;
use super::people::PeopleSettings;
use super::proxy::ProxySettings;
use super::staff::StaffSettings;

const MAX_FILE: u64 = 64 * 1024;

/// The checked settings of an installation.
#[derive(Debug, Clone)]
pub struct Settings {
    dir: PathBuf,
    /// Who the issuer is, where people reach it, and in which language.
    pub issuer: IssuerSettings,
    /// Where the database is.
    pub store: StoreSettings,
    /// Where the master key is.
    pub keys: KeySettings,
    /// How mail is sent.
    pub mail: MailSettings,
    /// Where a server listens, its TLS certificate, its log, and the limits on requests.
    pub listener: ListenerSettings,
    /// The proxies in front of the server.
    pub proxy: ProxySettings,
    /// How cards log in, and how often they are checked again.
    pub cards: CardSettings,
    /// Who activates phones, at which level, and how their codes are checked.
    pub credentials: CredentialSettings,
    /// The rules for portal passwords.
    pub passwords: PasswordSettings,
    /// The ways to log in without a card, and how long a login counts as fresh.
    pub login: LoginSettings,
    /// The issuer's phone apps.
    pub apps: AppSettings,
    /// How an approval reaches a phone, and the cooldown after "Not me".
    pub approvals: ApprovalSettings,
    /// How the audit log is signed, and how long it is kept.
    pub audit: AuditSettings,
    /// How people are added, and what is needed of them.
    pub people: PeopleSettings,
    /// When people are warned, locked, deleted and erased.
    pub lifecycle: LifecycleSettings,
    /// Who enters the back office, and how long their roles last.
    pub staff: StaffSettings,
    /// The directory that people are synced from.
    pub ldap: LdapSettings,
}

impl Settings {
    /// How people reach the issuer: the setting `contact`, or else the sender of its mail.
    pub fn contact(&self) -> String {
        match self.issuer.contact.trim() {
            "" => self.mail.mail_from.email.to_string(),
            contact => contact.to_owned(),
        }
    }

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
        for (given, meant) in names::unknown_variables() {
            if let Some(meant) = meant {
                return Err(SettingsError::Mistyped(given, meant));
            }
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
        let layers = Layers::read(text, environment)?;
        let malformed = |error: ConfigError| SettingsError::Malformed(error.to_string());
        let merged = layers.merge().map_err(malformed)?;
        let mut settings = Self::from_merged(dir, &merged).map_err(malformed)?;
        settings.issuer.country.make_ascii_uppercase();
        if !layers.is_set("web_app") {
            settings.apps.web_app = !settings.apps.names_native_app();
        }
        settings.check()?;
        Ok(settings)
    }

    /// The file has no sections, so each group picks its own names from all the settings.
    fn from_merged(dir: &Path, merged: &Config) -> Result<Self, ConfigError> {
        fn group<T: DeserializeOwned>(merged: &Config) -> Result<T, ConfigError> {
            merged.clone().try_deserialize()
        }
        Ok(Self {
            dir: dir.to_owned(),
            issuer: group(merged)?,
            store: StoreSettings { dir: dir.to_owned(), ..group(merged)? },
            keys: KeySettings { dir: dir.to_owned(), ..group(merged)? },
            mail: group(merged)?,
            listener: group(merged)?,
            proxy: group(merged)?,
            cards: group(merged)?,
            credentials: group(merged)?,
            passwords: group(merged)?,
            login: group(merged)?,
            apps: group(merged)?,
            approvals: group(merged)?,
            audit: group(merged)?,
            people: group(merged)?,
            lifecycle: group(merged)?,
            staff: group(merged)?,
            ldap: group(merged)?,
        })
    }

    fn check(&self) -> Result<(), InvalidSetting> {
        self.issuer.check()?;
        self.store.check()?;
        self.keys.check()?;
        self.mail.check()?;
        self.listener.check()?;
        self.proxy.check()?;
        self.cards.check()?;
        self.credentials.check()?;
        self.passwords.check()?;
        self.login.check()?;
        self.apps.check()?;
        self.approvals.check()?;
        self.audit.check()?;
        self.people.check()?;
        self.lifecycle.check()?;
        self.staff.check()?;
        self.ldap.check()
    }

    /// A path from the settings, which is relative to the data folder unless it is absolute.
    pub fn path(&self, path: &Path) -> PathBuf {
        self.dir.join(path)
    }

    /// The same settings on another database.
    pub fn on_database(&self, database: SecretUrl) -> Result<Self, SettingsError> {
        let store = StoreSettings { database, database_standbys: Vec::new(), ..self.store.clone() };
        store.check()?;
        Ok(Self { store, ..self.clone() })
    }

    /// The same settings on the SQLite database in this file.
    pub fn on_sqlite(&self, file: &Path) -> Result<Self, SettingsError> {
        let no_path = || SettingsError::Malformed("the database's name is no path".into());
        self.on_database(sqlite_url(file).ok_or_else(no_path)?)
    }
}

fn sqlite_url(file: &Path) -> Option<SecretUrl> {
    let absolute = std::path::absolute(file).ok()?;
    let url = Url::from_file_path(absolute).ok()?;
    format!("sqlite:{}", url.path()).parse().ok()
}

/// Whether an address can only be reached from this machine.
pub fn is_loopback(origin: &Origin) -> bool {
    is_this_host(origin.host())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LEAST: &str = "url = 'https://a.example'\ncard_url = 'https://b.example'\n\
                         smtp = 'smtp://localhost'\nmail_from = 'a@example.org'\ncountry = 'hr'\n";

    fn with(line: &str, variable: &str, value: &str) -> Result<Settings, SettingsError> {
        let environment = |name: &str| (name == variable).then(|| value.to_owned());
        Settings::parse(Path::new("."), &format!("{LEAST}{line}"), environment)
    }

    proptest! {
        #[test]
        fn the_environment_goes_before_the_file(seconds in 0_u32..200, name in "[0-9]{1,6}|true") {
            let read = with("grace_seconds = 5", "CARDPASS_GRACE_SECONDS", &seconds.to_string());
            prop_assert_eq!(read.ok().map(|settings| settings.credentials.grace_seconds), (seconds <= 90).then_some(seconds));
            prop_assert_eq!(with("", "CARDPASS_ISSUER_NAME", &name).unwrap().issuer.issuer_name, name);
        }

        #[test]
        fn a_value_of_another_kind_is_not_made_to_fit(value in "true|[0-9]\\.[0-9]|\\[1\\]") {
            for name in ["grace_seconds", "issuer_name"] {
                let error = with(&format!("{name} = {value}"), "", "").unwrap_err();
                prop_assert!(error.to_string().contains(name), "{error}");
            }
        }

        #[test]
        fn no_error_repeats_a_password(lead in "[a-z' ]{0,8}", end in "[ -~]{0,8}") {
            if let Err(error) = with(&format!("database = '{lead}://u:hunter2@{end}"), "", "") {
                prop_assert!(!error.to_string().contains("hunter2"), "{error}");
            }
        }
    }
}
