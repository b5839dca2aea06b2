//! The server's TLS certificate and key, which are read again when their files change.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use cardpass_admin::maintenance::check::Findings;
use cardpass_domain::AppState;
use cardpass_domain::config::Settings;
use cardpass_pki::{Certificate, pem};
use cardpass_system::clock::Time;
use cardpass_system::files::{self, FileError};
use cardpass_system::mutex::locked;
use rustls::Error;
use rustls::client::verify_server_name;
use rustls::crypto::aws_lc_rs;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use rustls::server::{ClientHello, ParsedCertificate, ResolvesServerCert};
use rustls::sign::CertifiedKey;
use tokio::sync::Notify;

const MAX_FILE: u64 = 256 * 1024;
const POLL: Duration = Duration::from_secs(5);

/// Why the server's certificate or key cannot be used.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum TlsError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}: {cause}", path.display())]
    Certificate { path: PathBuf, cause: pem::PemError },
    #[error("{}: it holds no unencrypted private key in PEM", .0.display())]
    Key(PathBuf),
    #[error("{}: its first item is not an X.509 certificate of version 3", .0.display())]
    NoCertificate(PathBuf),
    #[error("the TLS key must be RSA of at least 2048 bits, ECDSA or Ed25519")]
    WeakKey,
    #[error("the TLS key does not belong to the first certificate of its chain")]
    Mismatch,
    #[error("the TLS certificate or its key cannot be used: {0}")]
    Unusable(#[from] Error),
}

/// The certificate that new connections are shown, with its key.
#[derive(Debug)]
pub struct ServerCertificate {
    current: Mutex<Arc<CertifiedKey>>,
    reload: Notify,
}

impl ServerCertificate {
    /// Reads the files that the settings name.
    pub fn read(settings: &Settings) -> Result<Self, TlsError> {
        Ok(Self { current: Mutex::new(read(settings)?.into()), reload: Notify::new() })
    }

    /// Has a serving node read the files again at once.
    pub fn reload(&self) {
        self.reload.notify_one();
    }

    /// Adds to `findings` what browsers will object to: a missing host name, or the expiry.
    pub fn doubts(&self, settings: &Settings, now: Time, findings: &mut Findings) {
        for host in BTreeSet::from([settings.issuer.url.host(), settings.issuer.card_url.host()]) {
            if self.names(host) {
                continue;
            }
            let message = format!("the TLS certificate does not name {host}");
            if settings.proxy.proxies.is_empty() {
                findings.error("tls", message);
            } else {
                // A proxy in front may not check the name.
                findings.warn("tls", message);
            }
        }
        if let Some(end) = self.expires_at() {
            findings.expiry("tls", "the TLS certificate", end, now);
        }
    }

    /// Writes the same to the log.
    pub fn log_doubts(&self, app: &AppState) {
        let mut findings = Findings::default();
        self.doubts(app.settings(), app.now(), &mut findings);
        for finding in &findings.0 {
            tracing::warn!("{}", finding.message);
        }
    }

    pub(crate) fn expires_at(&self) -> Option<Time> {
        let certificate = Certificate::parse(locked(&self.current).cert.first()?).ok()?;
        Some(certificate.expires_at())
    }

    /// Puts changed files to use, for ever. Files that cannot be used change nothing, as when the
    /// certificate has been renewed and the key not yet.
    pub(crate) async fn follow_files(self: Arc<Self>, app: AppState) {
        let mut logged_error = None;
        loop {
            tokio::time::timeout(POLL, self.reload.notified()).await.ok();
            match read(app.settings()) {
                Ok(new) if new.cert == locked(&self.current).cert => logged_error = None,
                Ok(new) => {
                    *locked(&self.current) = new.into();
                    logged_error = None;
                    tracing::info!("the new TLS certificate is in use");
                    self.log_doubts(&app);
                }
                Err(error) => {
                    app.metrics().failures.count("tls");
                    let message = Some(error.to_string());
                    if message != logged_error {
                        tracing::warn!("the TLS certificate in use is kept: {error}");
                        logged_error = message;
                    }
                }
            }
        }
    }

    fn names(&self, host: &str) -> bool {
        let current = locked(&self.current).clone();
        let Some(Ok(leaf)) = current.cert.first().map(ParsedCertificate::try_from) else {
            return false;
        };
        ServerName::try_from(host).is_ok_and(|name| verify_server_name(&leaf, &name).is_ok())
    }
}

impl ResolvesServerCert for ServerCertificate {
    fn resolve(&self, _: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        Some(locked(&self.current).clone())
    }
}

/// Reads the chain and its key, and checks that they belong together.
fn read(settings: &Settings) -> Result<CertifiedKey, TlsError> {
    let chain = settings.path(&settings.listener.tls_certificate);
    let key = settings.path(&settings.listener.tls_key);
    let certificates = pem::certificates(files::read(&chain, MAX_FILE)?)
        .map_err(|cause| TlsError::Certificate { path: chain.clone(), cause })?;
    let file = zeroize::Zeroizing::new(files::read_pem(&key, MAX_FILE)?);
    let key = PrivateKeyDer::from_pem_slice(&file).map_err(|_| TlsError::Key(key))?;
    let certificates = certificates.into_iter().map(CertificateDer::from).collect();
    CertifiedKey::from_der(certificates, key, &aws_lc_rs::default_provider()).map_err(|error| {
        match error {
            Error::InconsistentKeys(_) => TlsError::Mismatch,
            Error::General(_) => TlsError::WeakKey,
            Error::InvalidCertificate(_) => TlsError::NoCertificate(chain),
            other => other.into(),
        }
    })
}
