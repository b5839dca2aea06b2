//! TLS for the portal, and for the card port, whose handshake proves only possession of a key.

use std::sync::Arc;

use cardpass_domain::config::{CardTls, Settings};
use cardpass_pki::is_tls12_signature;
use rustls::client::danger::HandshakeSignatureValid;
use rustls::crypto::{WebPkiSupportedAlgorithms, aws_lc_rs, verify_tls13_signature_with_raw_key};
use rustls::pki_types::{CertificateDer, UnixTime};
use rustls::server::NoServerSessionStorage;
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::{
    CertificateError, DigitallySignedStruct, DistinguishedName, Error, ServerConfig,
    SignatureScheme, SupportedCipherSuite,
};
use x509_parser::prelude::{FromDer, X509Certificate};

use super::certificate::ServerCertificate;

/// The TLS configuration of each port.
pub struct TlsConfigs {
    /// It asks for no client certificate.
    pub portal: Arc<ServerConfig>,
    /// It asks for a client certificate, and resumes no session.
    pub card: Arc<ServerConfig>,
}

impl TlsConfigs {
    /// Both ports show `certificate`.
    pub fn new(settings: &Settings, certificate: Arc<ServerCertificate>) -> Result<Self, Error> {
        let mut provider = aws_lc_rs::default_provider();
        // Browsers would pick 128 bits, which the office refuses (R16).
        provider.cipher_suites.sort_by_key(|&suite| !has_256_bits(suite));
        let provider = Arc::new(provider);

        let mut portal = ServerConfig::builder_with_provider(provider.clone())
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_cert_resolver(certificate.clone());
        portal.alpn_protocols = vec![b"http/1.1".to_vec()];
        portal.ignore_client_order = true;

        // One version only: given the choice, a browser takes 1.3 whatever its card can do.
        let version = match settings.cards.card_tls {
            CardTls::V1_3 => &rustls::version::TLS13,
            CardTls::V1_2 => &rustls::version::TLS12,
        };
        let verifier = PossessionVerifier {
            algorithms: provider.signature_verification_algorithms,
            version: settings.cards.card_tls,
        };
        let mut card = ServerConfig::builder_with_provider(provider)
            .with_protocol_versions(&[version])?
            .with_client_cert_verifier(Arc::new(verifier))
            .with_cert_resolver(certificate);
        card.alpn_protocols = portal.alpn_protocols.clone();
        card.ignore_client_order = true;
        // A resumed session would log in without the card.
        card.session_storage = Arc::new(NoServerSessionStorage {});
        card.send_tls13_tickets = 0;
        Ok(Self { portal: Arc::new(portal), card: Arc::new(card) })
    }
}

/// Whether a suite's cipher has a key of 256 bits.
pub fn has_256_bits(suite: SupportedCipherSuite) -> bool {
    suite
        .suite()
        .as_str()
        .is_some_and(|name| name.contains("_AES_256_") || name.contains("_CHACHA20_"))
}

/// Takes any certificate whose key signs the handshake. The card login validates it afterwards, so
/// that a refusal is a page that explains itself and not a browser's error.
#[derive(Debug)]
struct PossessionVerifier {
    algorithms: WebPkiSupportedAlgorithms,
    version: CardTls,
}

impl ClientCertVerifier for PossessionVerifier {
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
        if !is_tls12_signature(card, signature.scheme, message, signature.signature()) {
            return Err(CertificateError::BadSignature.into());
        }
        Ok(HandshakeSignatureValid::assertion())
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
            &self.algorithms,
        )
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        match self.version {
            CardTls::V1_3 => self.algorithms.supported_schemes(),
            // If PSS were offered, a browser would ask for it from a card that cannot do it.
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
