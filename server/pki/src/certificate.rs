//! What the check needs to know of an X.509 certificate.

use cardpass_system::clock::Time;
use cardpass_system::digest::{Digest, sha256};
use x509_parser::asn1_rs::{FromDer, Oid};
use x509_parser::prelude::{SubjectPublicKeyInfo, X509Certificate};
use x509_parser::public_key::PublicKey;

use crate::der::{self, Signed, Unreadable};
use crate::extensions::Extensions;
use crate::name::Name;

/// The most certificates that a card may send, its own included.
pub const MAX_CHAIN: usize = 8;
const MAX_CERTIFICATE: usize = 32 * 1024;

/// A parsed certificate. Having one proves nothing about it.
#[derive(Debug, Clone)]
pub struct Certificate {
    der: Vec<u8>,
    /// The serial number's octets as they are written, with any padding.
    pub(crate) raw_serial: Vec<u8>,
    pub(crate) subject: Name,
    pub(crate) issuer: Name,
    pub(crate) not_before: Time,
    pub(crate) not_after: Time,
    public_key: Vec<u8>,
    /// The key alone, without its algorithm.
    pub(crate) key_bits: Vec<u8>,
    /// A description of its key, if that is too weak or of an unknown kind.
    pub(crate) weak_key: Option<String>,
    pub(crate) extensions: Extensions,
}

impl Certificate {
    /// Reads DER.
    pub fn parse(der: &[u8]) -> Result<Self, Unreadable> {
        let signed = Signed::split(der).ok_or(Unreadable)?;
        if !signed.rest.is_empty() || der.len() > MAX_CERTIFICATE {
            return Err(Unreadable);
        }
        let (_, parsed) = X509Certificate::from_der(der).map_err(|_| Unreadable)?;
        if parsed.signature_algorithm.algorithm != parsed.signature.algorithm {
            return Err(Unreadable);
        }
        Ok(Self {
            der: der.to_vec(),
            raw_serial: parsed.raw_serial().to_vec(),
            subject: Name::read(parsed.subject()).ok_or(Unreadable)?,
            issuer: Name::read(parsed.issuer()).ok_or(Unreadable)?,
            not_before: Time::from_seconds(parsed.validity().not_before.timestamp()),
            not_after: Time::from_seconds(parsed.validity().not_after.timestamp()),
            public_key: parsed.public_key().raw.to_vec(),
            key_bits: parsed.public_key().subject_public_key.data.to_vec(),
            weak_key: weak_key(parsed.public_key()),
            extensions: Extensions::read(&parsed)?,
        })
    }

    /// The certificate as it came.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// Its SHA-256.
    pub fn fingerprint(&self) -> Digest {
        sha256(&self.der)
    }

    /// The subject's common name, or its whole name if it has none.
    pub fn name(&self) -> String {
        self.subject.short()
    }

    /// The last second of its validity.
    pub fn expires_at(&self) -> Time {
        self.not_after
    }

    /// Its SubjectPublicKeyInfo.
    pub fn public_key(&self) -> &[u8] {
        &self.public_key
    }

    /// Whether it is a CA's.
    pub fn is_ca(&self) -> bool {
        self.extensions.is_ca
    }

    /// The OIDs of its certificate policies.
    pub fn policies(&self) -> &[String] {
        &self.extensions.policies
    }

    /// The addresses of its issuer's revocation lists that can be fetched.
    pub fn crl_urls(&self) -> &[String] {
        &self.extensions.crl_urls
    }

    /// The addresses of its issuer's OCSP responders that can be asked.
    pub fn ocsp_urls(&self) -> &[String] {
        &self.extensions.ocsp_urls
    }

    /// Its serial number, without leading zeros.
    pub fn serial(&self) -> &[u8] {
        der::serial(&self.raw_serial)
    }

    /// A hash of its name and key, which all certificates of one CA share. The database stores it.
    pub fn signer(&self) -> Digest {
        sha256(&[&self.subject.der[..], &self.public_key].concat())
    }

    pub(crate) fn signed(&self) -> Signed<'_> {
        Signed::split(&self.der).expect("it was split when it was parsed")
    }

    /// Whether it names `issuer`, and that one's key signed it.
    pub(crate) fn is_issued_by(&self, issuer: &Self) -> bool {
        self.issuer == issuer.subject && self.signed().is_by(&issuer.public_key)
    }

    /// Whether it names `issuer` and that one's key, whatever its signature says.
    pub(crate) fn claims(&self, issuer: &Self) -> bool {
        let key = &self.extensions.issuer_key_id;
        self.issuer == issuer.subject && key.is_some() && *key == issuer.extensions.key_id
    }
}

fn weak_key(key: &SubjectPublicKeyInfo<'_>) -> Option<String> {
    const CURVES: [&str; 3] = ["1.2.840.10045.3.1.7", "1.3.132.0.34", "1.3.132.0.35"];
    const ED25519: &str = "1.3.101.112";
    match key.parsed() {
        Ok(PublicKey::RSA(rsa)) => {
            let modulus = der::serial(rsa.modulus);
            let unused = modulus.first().map_or(0, |octet| octet.leading_zeros() as usize);
            let bits = modulus.len() * 8 - unused;
            (!(2048..=8192).contains(&bits)).then(|| format!("RSA of {bits} bits"))
        }
        Ok(PublicKey::EC(_)) => {
            let curve =
                key.algorithm.parameters.as_ref().and_then(|named| Oid::try_from(named).ok());
            let curve = curve.map_or("without a name".to_owned(), |oid| oid.to_id_string());
            (!CURVES.contains(&&*curve)).then(|| format!("on the curve {curve}"))
        }
        _ => Some(key.algorithm.algorithm.to_id_string()).filter(|oid| oid != ED25519),
    }
}
