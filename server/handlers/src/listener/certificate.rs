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

/// What new connections are shown.
#[derive(Debug)]
pub struct ServerCertificate {
    present: Mutex<Arc<CertifiedKey>>,
    /// Has the files read at once.
    pub reload: Notify,
}

impl ServerCertificate {
    pub fn read(settings: &Settings) -> Result<Self, TlsError> {
        Ok(Self { present: Mutex::new(read(settings)?.into()), reload: Notify::new() })
    }

    pub fn expires_at(&self) -> Option<Time> {
        Certificate::parse(locked(&self.present).cert.first()?).ok().map(|it| it.expires_at())
    }

    /// What browsers will hold against it. A proxy in front may not mind.
    pub fn doubts(&self, settings: &Settings, now: Time, found: &mut Findings) {
        let present = locked(&self.present).clone();
        let parsed = present.cert.first().and_then(|own| ParsedCertificate::try_from(own).ok());
        for host in BTreeSet::from([settings.issuer.url.host(), settings.issuer.card_url.host()]) {
            let both = parsed.as_ref().zip(ServerName::try_from(host).ok());
            if both.is_none_or(|(parsed, name)| verify_server_name(parsed, &name).is_err()) {
                let add = if settings.proxy.proxies.is_empty() {
                    Findings::error
                } else {
                    Findings::warn
                };
                add(found, "tls", format!("the TLS certificate does not name {host}"));
            }
        }
        if let Some(end) = self.expires_at() {
            found.expiry("tls", "the TLS certificate", end, now);
        }
    }

    pub fn log_doubts(&self, app: &AppState) {
        let mut found = Findings::default();
        self.doubts(app.settings(), app.now(), &mut found);
        found.0.iter().for_each(|it| tracing::warn!("{}", it.message));
    }

    /// Files that cannot be used, as between the renewal of one and of the other, change nothing.
    pub async fn follow_files(self: Arc<Self>, app: AppState) {
        let mut told = None;
        loop {
            tokio::time::timeout(POLL, self.reload.notified()).await.ok();
            match read(app.settings()) {
                Ok(new) if new.cert == locked(&self.present).cert => told = None,
                Ok(new) => {
                    (*locked(&self.present), told) = (new.into(), None);
                    tracing::info!("the new TLS certificate is in use");
                    self.log_doubts(&app);
                }
                Err(error) => {
                    app.metrics().failures.count("tls");
                    if told.replace(error.to_string()) != told {
                        tracing::warn!("the TLS certificate in use is kept: {error}");
                    }
                }
            }
        }
    }
}

impl ResolvesServerCert for ServerCertificate {
    fn resolve(&self, _: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        Some(locked(&self.present).clone())
    }
}

/// Reads the chain and its key, and checks that they belong together.
fn read(settings: &Settings) -> Result<CertifiedKey, TlsError> {
    let (chain, key) = (
        settings.path(&settings.listener.tls_certificate),
        settings.path(&settings.listener.tls_key),
    );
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
