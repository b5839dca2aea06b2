//! Proof that somebody holds a certificate's key, from any of the three ways in.

use cardpass_system::digest::{Digest, sha256};
use rustls::SignatureScheme;
use rustls::pki_types::alg_id;

use crate::certificate::{Certificate, MAX_CHAIN};
use crate::der;
use crate::forwarded::{self, CertificateHeader, ForwardedError, ProxyForm};
use crate::web_eid::{self, WebEidError};

/// Somebody holds the private key of a certificate. This says nothing of the certificate.
#[derive(Debug, Clone)]
pub struct KeyHolder {
    chain: Vec<Vec<u8>>,
}

impl KeyHolder {
    /// From a finished TLS handshake, unless the client sent no certificate.
    pub fn from_handshake(connection: &rustls::ServerConnection) -> Option<Self> {
        if connection.is_handshaking() {
            return None;
        }
        let chain = connection.peer_certificates()?;
        Self::of(chain.iter().map(|der| der.to_vec()))
    }

    /// From the headers of a trusted proxy's request, if it forwarded a certificate. `header` gives
    /// the values of the header with a name.
    pub fn from_proxy<'a>(
        forwarding: CertificateHeader<'_>,
        header: impl Fn(&str) -> Vec<&'a [u8]>,
    ) -> Result<Option<Self>, ForwardedError> {
        let CertificateHeader { form, name } = forwarding;
        let mut chain = match header(name)[..] {
            [] => return Ok(None),
            [value] => forwarded::read(form, value)?,
            _ => return Err(ForwardedError::Repeated),
        };
        if form == ProxyForm::Rfc9440 && !chain.is_empty() {
            // These prove nothing by themselves, so one that cannot be read is only left out.
            let lines = header(&format!("{name}-chain")).into_iter();
            chain.extend(lines.flat_map(|line| forwarded::read_chain(line).unwrap_or_default()));
        }
        Ok(Self::of(chain))
    }

    /// From a Web eID token whose signature is over this origin and this challenge. The caller
    /// sees to it that the challenge is fresh, and is used once.
    pub fn from_web_eid(token: &str, origin: &str, challenge: &str) -> Result<Self, WebEidError> {
        Ok(Self { chain: vec![web_eid::verify(token, origin, challenge)?] })
    }

    fn of(chain: impl IntoIterator<Item = Vec<u8>>) -> Option<Self> {
        let chain: Vec<_> = chain.into_iter().take(MAX_CHAIN).collect();
        (!chain.is_empty()).then_some(Self { chain })
    }

    /// The SHA-256 of the certificate.
    pub fn fingerprint(&self) -> Digest {
        sha256(&self.chain[0])
    }

    /// The certificate in DER, and then any that were sent with it.
    pub fn chain(&self) -> &[Vec<u8>] {
        &self.chain
    }
}

/// Whether a certificate's key signed a TLS 1.2 handshake. rustls's own check would refuse some
/// real cards for their extensions.
pub fn is_tls12_signature(
    certificate: &[u8],
    scheme: SignatureScheme,
    message: &[u8],
    signature: &[u8],
) -> bool {
    let algorithm = match scheme {
        SignatureScheme::RSA_PKCS1_SHA256 => alg_id::RSA_PKCS1_SHA256,
        SignatureScheme::RSA_PKCS1_SHA384 => alg_id::RSA_PKCS1_SHA384,
        SignatureScheme::RSA_PKCS1_SHA512 => alg_id::RSA_PKCS1_SHA512,
        SignatureScheme::ECDSA_NISTP256_SHA256 => alg_id::ECDSA_SHA256,
        SignatureScheme::ECDSA_NISTP384_SHA384 => alg_id::ECDSA_SHA384,
        SignatureScheme::ECDSA_NISTP521_SHA512 => alg_id::ECDSA_SHA512,
        _ => return false,
    };
    Certificate::parse(certificate)
        .is_ok_and(|card| der::is_signed(card.public_key(), &algorithm, message, signature))
}
