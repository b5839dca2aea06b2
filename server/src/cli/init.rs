//! `cardpass init`: a whole installation, or nothing.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context as _, Result, bail};
use cardpass_admin::maintenance::check::Findings;
use cardpass_domain::AppState;
use cardpass_domain::audit::{Change, Event, Kind};
use cardpass_domain::config::{self, Settings};
use cardpass_handlers::listener::ServerCertificate;
use cardpass_store::encryption::{KeyFiles, MasterKey};
use cardpass_system::clock::{Time, Zone};
use cardpass_system::files;
use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DnType, ExtendedKeyUsagePurpose, IsCa,
    KeyPair, KeyUsagePurpose,
};
use serde_json::json;

use super::context::{Context, operator};

const CA_FILE: &str = "tls/ca.pem";
/// The longest that Apple's systems accept of a private CA's server certificate.
const TLS_LIFETIME: Duration = Duration::from_hours(24 * 824);

#[derive(clap::Args)]
pub struct Init {
    /// The portal's address, such as https://id.example.org
    #[arg(long)]
    url: String,
    /// Another port or host, on which cards are asked for
    #[arg(long)]
    card_url: String,
    /// The mail server, as smtp://HOST:PORT or smtps://USER:PASSWORD@HOST:PORT
    #[arg(long)]
    smtp: String,
    /// The sender of all mail
    #[arg(long, value_name = "ADDRESS")]
    mail_from: String,
    /// The country of a national number that is given without one
    #[arg(long, value_name = "CC")]
    country: String,
    /// postgres://USER@HOST/NAME [default: SQLite, in the data folder]
    #[arg(long, value_name = "URL")]
    database: Option<String>,
    /// What pages, mail and the app call the issuer [default: Cardpass]
    #[arg(long, value_name = "NAME")]
    issuer_name: Option<String>,
    /// How people reach the issuer, such as a telephone number [default: the sender's address]
    #[arg(long, value_name = "TEXT")]
    contact: Option<String>,
    /// The time zone of pages and mail, such as Europe/Zagreb [default: this machine's]
    #[arg(long, value_name = "NAME")]
    time_zone: Option<String>,
    /// The TLS chain for both URLs, in PEM [default: a new one, whose CA is DIR/tls/ca.pem]
    #[arg(long, requires = "tls_key", value_name = "FILE")]
    tls_certificate: Option<PathBuf>,
    /// That chain's private key, in PEM
    #[arg(long, requires = "tls_certificate", value_name = "FILE")]
    tls_key: Option<PathBuf>,
}

pub async fn run(init: Init, context: &mut Context<'_>) -> Result<()> {
    let dir = context.dir.clone();
    if dir.join(config::FILE_NAME).exists() {
        bail!("{} already holds an installation, which was left as it is", dir.display());
    }
    let text = init.settings_file()?;
    let settings = Settings::in_this_environment(&dir, &text)?;
    let own_tls = init.tls_certificate.as_ref();
    if own_tls.is_some() {
        let mut found = Findings::default();
        ServerCertificate::read(&settings)?.doubts(&settings, context.clock.now(), &mut found);
        found.0.iter().for_each(|doubt| context.note(format!("warning: {}", doubt.message)));
    }

    let mut made = Made::default();
    if own_tls.is_none() {
        make_tls(&settings, context.clock.now(), &mut made)?;
    }
    if let Some(file) = settings.store.sqlite_file() {
        made.database(&file)?;
    }
    made.file(&dir.join(config::FILE_NAME), text.as_bytes())?;

    let master = match KeyFiles::of(&settings.keys) {
        Some(files) => {
            let master = MasterKey::generate();
            made.file(files.present(), master.to_text().unwrap_or_default().as_bytes())?;
            master
        }
        None => MasterKey::given(&settings.keys)?
            .map_or_else(|| MasterKey::generate_on_token(&settings.keys), Ok)?,
    };
    let (app, conn) = AppState::create(settings, &master, context.clock.clone()).await?;
    let mut change = Change::over(conn, operator());
    change.record(Event::new(Kind::Initialised).with("url", &app.settings().issuer.url));
    change.commit().await?;
    made.keep();
    app.store().close().await;

    let url = &app.settings().issuer.url;
    let ca = own_tls.is_none().then(|| dir.join(CA_FILE));
    let text = format!("Made an installation for {url} in {}.", dir.display());
    let shown_ca = ca.as_ref().map(|file| file.display().to_string());
    context.say(&json!({"data": dir.display().to_string(), "url": url, "ca": shown_ca}), text)?;
    if let Some(ca) = ca {
        context.note(format!("Browsers, phones and relying parties must trust {}.", ca.display()));
    }
    let advice = match (KeyFiles::of(&app.settings().keys), master.name()) {
        (Some(files), _) => format!("Keep a copy of {}", files.present().display()),
        (None, name) if MasterKey::is_on_token(&name) => format!("Back up the token's key {name}"),
        (None, name) => format!("Keep a copy of the master key {name}"),
    };
    context.note(format!("{advice}: the database is useless without it."));
    Ok(())
}

impl Init {
    /// The given settings, then each of the others with its default, as a comment.
    fn settings_file(&self) -> Result<String> {
        let absolute = |path: &Option<PathBuf>| -> Result<Option<String>> {
            let Some(path) = path else { return Ok(None) };
            let path = std::path::absolute(path)?.into_os_string().into_string().ok();
            path.context("the TLS files' names must be UTF-8").map(Some)
        };
        let given = [
            ("url", Some(self.url.clone())),
            ("card_url", Some(self.card_url.clone())),
            ("smtp", Some(self.smtp.clone())),
            ("mail_from", Some(self.mail_from.clone())),
            ("country", Some(self.country.clone())),
            ("database", self.database.clone()),
            ("issuer_name", self.issuer_name.clone()),
            ("contact", self.contact.clone()),
            ("time_zone", self.time_zone.clone().or_else(Zone::name_of_this_machines)),
            ("tls_certificate", absolute(&self.tls_certificate)?),
            ("tls_key", absolute(&self.tls_key)?),
        ];
        let lines = config::DEFAULTS.trim().lines().map(|default| {
            let name = default.split(' ').next().unwrap_or_default();
            match given
                .iter()
                .find(|(setting, _)| *setting == name)
                .and_then(|(_, value)| value.clone())
            {
                Some(value) => format!("{name} = {}\n", toml::Value::String(value)),
                None => format!("# {default}\n"),
            }
        });
        let head = "# Each setting can be overridden by CARDPASS_ and its name in capitals.\n";
        Ok(lines.fold(head.to_owned(), |file, line| file + &line))
    }
}

/// The CA's key is thrown away, so trusting the CA vouches for this one certificate alone.
fn make_tls(settings: &Settings, now: Time, made: &mut Made) -> Result<()> {
    let from = time::OffsetDateTime::from_unix_timestamp(now.0 / 1000)? - Duration::from_hours(24);
    let named = |name: String, hosts: Vec<String>| -> Result<CertificateParams> {
        let mut params = CertificateParams::new(hosts)?;
        params.distinguished_name.push(DnType::CommonName, name);
        (params.not_before, params.not_after) = (from, from + TLS_LIFETIME);
        Ok(params)
    };
    let mut ca = named(format!("Cardpass TLS CA {:x}", now.0), Vec::new())?;
    ca.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    ca.key_usages = vec![KeyUsagePurpose::KeyCertSign];
    let ca = CertifiedIssuer::self_signed(ca, KeyPair::generate()?)?;

    let mut hosts =
        vec![settings.issuer.url.host().to_owned(), settings.issuer.card_url.host().to_owned()];
    if config::is_loopback(&settings.issuer.url) {
        hosts.extend(["localhost", "127.0.0.1", "::1"].map(str::to_owned));
    }
    hosts.sort();
    hosts.dedup();
    let mut server = named("Cardpass server".to_owned(), hosts)?;
    server.key_usages = vec![KeyUsagePurpose::DigitalSignature];
    server.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
    server.use_authority_key_identifier_extension = true;
    let key = KeyPair::generate()?;
    let certificate = server.signed_by(&key, &ca)?;

    made.file(&settings.path(Path::new(CA_FILE)), ca.pem().as_bytes())?;
    made.file(&settings.path(&settings.listener.tls_certificate), certificate.pem().as_bytes())?;
    made.file(&settings.path(&settings.listener.tls_key), key.serialize_pem().as_bytes())
}

/// The files and folders made so far. Dropping it removes them.
#[derive(Default)]
struct Made(Vec<PathBuf>);

impl Made {
    /// Never overwrites a file.
    fn file(&mut self, path: &Path, content: &[u8]) -> Result<()> {
        let is_missing = |dir: &&Path| !dir.as_os_str().is_empty() && !dir.exists();
        let missing: Vec<&Path> = path.ancestors().skip(1).take_while(is_missing).collect();
        for dir in missing.into_iter().rev() {
            files::create_private_dir(dir)?;
            self.0.push(dir.to_owned());
        }
        files::create_private(path, content)?;
        self.0.push(path.to_owned());
        Ok(())
    }

    /// SQLite gives its journal the permissions of the database's file.
    fn database(&mut self, path: &Path) -> Result<()> {
        self.file(path, &[])?;
        self.0.extend(["-wal", "-shm"].map(|end| files::beside(path, end)));
        Ok(())
    }

    fn keep(mut self) {
        self.0.clear();
    }
}

impl Drop for Made {
    fn drop(&mut self) {
        for path in self.0.iter().rev() {
            fs::remove_file(path).or_else(|_| fs::remove_dir(path)).ok();
        }
    }
}
