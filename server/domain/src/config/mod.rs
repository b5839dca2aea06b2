//! `DIR/cardpass.toml`, with each setting overridable as `CARDPASS_` and its name in capitals.

mod approvals;
mod apps;
mod audit;
mod cards;
mod credentials;
mod issuer;
mod ldap;
mod lifecycle;
mod listener;
mod login;
mod mail;
mod names;
mod passwords;
mod people;
mod proxy;
mod push_hosts;
mod staff;
mod values;

use std::path::{Path, PathBuf};

use cardpass_protocol::Origin;
use cardpass_store::settings::{
    InvalidSetting, KeySettings, SecretUrl, StoreSettings, is_this_host,
};
use cardpass_system::files::{self, FileError};
use config::{Config, ConfigError, Environment, File, FileFormat};
use serde::de::DeserializeOwned;

pub use approvals::ApprovalSettings;
pub use apps::{AndroidApp, AppSettings, Fingerprint, IosApp, StoreLink};
pub use audit::AuditSettings;
pub use cards::CardSettings;
pub use credentials::CredentialSettings;
pub use issuer::IssuerSettings;
pub use ldap::{LdapSettings, LdapUrl};
pub use lifecycle::LifecycleSettings;
pub use listener::ListenerSettings;
pub use login::LoginSettings;
pub use mail::MailSettings;
pub use names::{DEFAULTS, strange_variables};
pub use passwords::PasswordSettings;
pub use people::PeopleSettings;
pub use proxy::{Network, ProxySettings};
pub use staff::StaffSettings;
pub use values::{CardTls, Location, LogFormat, PersonField};

/// The settings' file name within the data folder.
pub const FILE_NAME: &str = "cardpass.toml";

const MAX_FILE: u64 = 64 * 1024;
const REQUIRED: [&str; 5] = ["url", "card_url", "smtp", "mail_from", "country"];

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

/// Why the settings were refused.
#[derive(Debug, thiserror::Error)]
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
    #[error(transparent)]
    Invalid(#[from] InvalidSetting),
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
            return Err(InvalidSetting { name: "master_key", cause }.into());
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
            return Err(InvalidSetting { name, cause: "it is missing".into() }.into());
        }
        let overrides = known.keys().filter_map(|name| Some((name.clone(), variable(name)?)));
        let layers = Config::builder()
            .add_source(File::from_str(DEFAULTS, FileFormat::Toml))
            .add_source(File::from_str(text, FileFormat::Toml))
            .add_source(Environment::default().source(Some(overrides.collect())))
            .build();
        let mut settings = layers
            .and_then(|layers| Self::from_layers(dir, &layers))
            .map_err(|error| SettingsError::Malformed(error.to_string()))?;
        settings.issuer.country.make_ascii_uppercase();
        if !is_set(&"web_app") {
            settings.apps.web_app = !settings.apps.names_native_app();
        }
        settings.check()?;
        Ok(settings)
    }

    /// The file has no sections, so each group picks its own names from all the settings.
    fn from_layers(dir: &Path, layers: &Config) -> Result<Self, ConfigError> {
        fn group<T: DeserializeOwned>(layers: &Config) -> Result<T, ConfigError> {
            layers.clone().try_deserialize()
        }
        Ok(Self {
            dir: dir.to_owned(),
            issuer: group(layers)?,
            store: StoreSettings { dir: dir.to_owned(), ..group(layers)? },
            keys: KeySettings { dir: dir.to_owned(), ..group(layers)? },
            mail: group(layers)?,
            listener: group(layers)?,
            proxy: group(layers)?,
            cards: group(layers)?,
            credentials: group(layers)?,
            passwords: group(layers)?,
            login: group(layers)?,
            apps: group(layers)?,
            approvals: group(layers)?,
            audit: group(layers)?,
            people: group(layers)?,
            lifecycle: group(layers)?,
            staff: group(layers)?,
            ldap: group(layers)?,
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
        let url = std::path::absolute(file).ok().and_then(|it| url::Url::from_file_path(it).ok());
        let url = url.and_then(|it| format!("sqlite:{}", it.path()).parse().ok());
        self.on_database(
            url.ok_or(SettingsError::Malformed("the database's name is no path".into()))?,
        )
    }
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

    fn with(line: &str, variable: (&str, &str)) -> Result<Settings, SettingsError> {
        let environment = |name: &str| (name == variable.0).then(|| variable.1.to_owned());
        Settings::parse(Path::new("."), &format!("{LEAST}{line}"), environment)
    }

    proptest! {
        #[test]
        fn the_environment_goes_before_the_file(seconds in 0_u32..200, name in "[0-9]{1,6}|true") {
            let read = with("grace_seconds = 5", ("CARDPASS_GRACE_SECONDS", &seconds.to_string()));
            prop_assert_eq!(read.ok().map(|it| it.credentials.grace_seconds), (seconds <= 90).then_some(seconds));
            prop_assert_eq!(with("", ("CARDPASS_ISSUER_NAME", &name)).unwrap().issuer.issuer_name, name);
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
