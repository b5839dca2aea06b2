//! TLS for the portal, and for the card port, whose handshake proves only possession of a key.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustls::client::danger::HandshakeSignatureValid;
use rustls::client::verify_server_name;
use rustls::crypto::{WebPkiSupportedAlgorithms, aws_lc_rs, verify_tls13_signature_with_raw_key};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::server::{NoServerSessionStorage, ParsedCertificate};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::{
    CertificateError, DigitallySignedStruct, DistinguishedName, Error, ServerConfig,
    SignatureScheme, SupportedCipherSuite,
};
use x509_parser::prelude::{FromDer, X509Certificate};

use crate::smartcard::{Certificate, is_tls12_signature, pem};
use crate::support::clock::Time;
use crate::support::files::{self, FileError};
use crate::support::settings::{CardTls, Settings};

const MAX_FILE: u64 = 256 * 1024;

/// Why the server's certificate or key cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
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

/// The configurations of the portal and of the card port.
pub fn configurations(
    settings: &Settings,
) -> Result<(Arc<ServerConfig>, Arc<ServerConfig>), TlsError> {
    let (chain, key) = (settings.path(&settings.tls_certificate), settings.path(&settings.tls_key));
    let identity = Arc::new(SingleCertAndKey::from(server_identity(&chain, &key)?));
    let mut provider = aws_lc_rs::default_provider();
    // Browsers would pick 128 bits, which the office refuses (R16).
    provider.cipher_suites.sort_by_key(|&suite| !has_256_bits(suite));
    let provider = Arc::new(provider);

    let mut portal = ServerConfig::builder_with_provider(provider.clone())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_cert_resolver(identity.clone());
    portal.alpn_protocols = vec![b"http/1.1".to_vec()];

    // One version only: given the choice, a browser takes 1.3 whatever its card can do.
    let version = match settings.card_tls {
        CardTls::V1_3 => &rustls::version::TLS13,
        CardTls::V1_2 => &rustls::version::TLS12,
    };
    let possession = Possession(provider.signature_verification_algorithms, settings.card_tls);
    let mut card = ServerConfig::builder_with_provider(provider)
        .with_protocol_versions(&[version])?
        .with_client_cert_verifier(Arc::new(possession))
        .with_cert_resolver(identity);
    card.alpn_protocols = portal.alpn_protocols.clone();
    (portal.ignore_client_order, card.ignore_client_order) = (true, true);
    // A resumed session would log in without the card.
    card.session_storage = Arc::new(NoServerSessionStorage {});
    card.send_tls13_tickets = 0;
    Ok((Arc::new(portal), Arc::new(card)))
}

/// Whether a suite's cipher has a key of 256 bits.
pub fn has_256_bits(suite: SupportedCipherSuite) -> bool {
    suite
        .suite()
        .as_str()
        .is_some_and(|name| name.contains("_AES_256_") || name.contains("_CHACHA20_"))
}

/// Reads the server's chain and its key, and checks that they belong together.
pub fn server_identity(chain: &Path, key: &Path) -> Result<CertifiedKey, TlsError> {
    let certificates = pem::certificates(files::read(chain, MAX_FILE)?)
        .map_err(|cause| TlsError::Certificate { path: chain.to_owned(), cause })?;
    let text = zeroize::Zeroizing::new(files::text(files::read(key, MAX_FILE)?));
    let key =
        PrivateKeyDer::from_pem_slice(text.as_bytes()).map_err(|_| TlsError::Key(key.into()))?;
    let certificates = certificates.into_iter().map(CertificateDer::from).collect();
    CertifiedKey::from_der(certificates, key, &aws_lc_rs::default_provider()).map_err(|error| {
        match error {
            Error::InconsistentKeys(_) => TlsError::Mismatch,
            Error::General(_) => TlsError::WeakKey,
            Error::InvalidCertificate(_) => TlsError::NoCertificate(chain.to_owned()),
            other => other.into(),
        }
    })
}

/// What browsers will hold against the server's certificate. A proxy in front may not mind.
pub fn doubts(settings: &Settings, now: Time) -> Result<Vec<String>, TlsError> {
    let chain = settings.path(&settings.tls_certificate);
    let identity = server_identity(&chain, &settings.path(&settings.tls_key))?;
    let own = identity.end_entity_cert()?;
    let parsed = ParsedCertificate::try_from(own)?;
    let is_named = |host: &&str| {
        ServerName::try_from(*host).is_ok_and(|name| verify_server_name(&parsed, &name).is_ok())
    };
    let hosts = BTreeSet::from([settings.url.host(), settings.card_url.host()]).into_iter();
    let unnamed = hosts.filter(|host| !is_named(host)).map(|host| format!("does not name {host}"));
    let end = Certificate::parse(own).ok().map(|it| it.expires_at()).filter(|&end| end < now);
    let doubts = unnamed.chain(end.map(|end| format!("expired on {}", end.date())));
    Ok(doubts.map(|doubt| format!("the TLS certificate {doubt}")).collect())
}

/// Takes any certificate whose key signs the handshake. `smartcard` judges it afterwards, so that
/// a refusal is a page that explains itself and not a browser's error.
#[derive(Debug)]
struct Possession(WebPkiSupportedAlgorithms, CardTls);

impl ClientCertVerifier for Possession {
    fn client_auth_mandatory(&self) -> bool {
        false
    }

    /// With hints, a browser would hold back a card of another issuer, and nobody could say why.
    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &[]
    }

    fn verify_client_cert(
        &self,
        _card: &CertificateDer<'_>,
        _intermediates: &[CertificateDer<'_>],
        _now: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        Ok(ClientCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        card: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        is_tls12_signature(card, signature.scheme, message, signature.signature())
            .then(HandshakeSignatureValid::assertion)
            .ok_or(CertificateError::BadSignature.into())
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        card: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let (_, card) =
            X509Certificate::from_der(card).map_err(|_| CertificateError::BadEncoding)?;
        verify_tls13_signature_with_raw_key(
            message,
            &card.public_key().raw.into(),
            signature,
            &self.0,
        )
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        match self.1 {
            CardTls::V1_3 => self.0.supported_schemes(),
            // Offered PSS, a browser would ask it of the card.
            CardTls::V1_2 => vec![
                SignatureScheme::ECDSA_NISTP384_SHA384,
                SignatureScheme::ECDSA_NISTP256_SHA256,
                SignatureScheme::ECDSA_NISTP521_SHA512,
                SignatureScheme::RSA_PKCS1_SHA256,
                SignatureScheme::RSA_PKCS1_SHA384,
                SignatureScheme::RSA_PKCS1_SHA512,
            ],
        }
    }
}
