//! The outer shape that certificates, lists and OCSP answers share, and the check of a signature.

use rustls::pki_types::{SignatureVerificationAlgorithm, SubjectPublicKeyInfoDer};
use webpki::{ALL_VERIFICATION_ALGS, RawPublicKeyEntity};
use x509_parser::asn1_rs::{Any, FromBer, FromDer, Oid};

pub const SEQUENCE: u8 = 0x30;
pub const INTEGER: u8 = 0x02;
pub const OCTET_STRING: u8 = 0x04;
pub const OID: u8 = 0x06;
pub const EXPLICIT_0: u8 = 0xa0;
pub const EXPLICIT_1: u8 = 0xa1;
const BIT_STRING: u8 = 0x03;
pub const NULL: [u8; 2] = [0x05, 0x00];

/// One DER element.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    /// With its identifier and length.
    pub whole: &'a [u8],
    /// Without them.
    pub content: &'a [u8],
}

/// Takes the next element off `input`, if it has this identifier octet.
pub fn take<'a>(input: &mut &'a [u8], identifier: u8) -> Option<Element<'a>> {
    if input.first() != Some(&identifier) {
        return None;
    }
    let (rest, any) = Any::from_der(input).ok()?;
    let whole = &input[..input.len() - rest.len()];
    *input = rest;
    Some(Element { whole, content: any.data })
}

/// Like [`take`], for BER, whose lengths can be indefinite. Only PKCS #7 bundles need it.
pub fn take_ber<'a>(input: &mut &'a [u8], identifier: u8) -> Option<Element<'a>> {
    if input.first() != Some(&identifier) {
        return None;
    }
    let (rest, any) = Any::from_ber(input).ok()?;
    let whole = &input[..input.len() - rest.len()];
    *input = rest;
    Some(Element { whole, content: any.data })
}

/// Takes the next element off `input` as a `T`.
pub fn parse<'a, T: FromDer<'a, E>, E>(input: &mut &'a [u8]) -> Option<T> {
    let (rest, value) = T::from_der(input).ok()?;
    *input = rest;
    Some(value)
}

/// An element with these parts as its content.
pub fn write(identifier: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let octets = content.len().to_be_bytes();
    let length = match (content.len(), serial(&octets)) {
        (short @ ..0x80, _) => vec![short as u8],
        (_, long) => [&[0x80 | long.len() as u8], long].concat(),
    };
    [&[identifier], &length[..], &content].concat()
}

/// Whether the key in a SubjectPublicKeyInfo signed `message`. `algorithm` is the content of an
/// AlgorithmIdentifier.
pub fn is_signed(public_key: &[u8], algorithm: &[u8], message: &[u8], signature: &[u8]) -> bool {
    let public_key = SubjectPublicKeyInfoDer::from(public_key);
    RawPublicKeyEntity::try_from(&public_key).is_ok_and(|key| {
        accepted(algorithm).any(|known| key.verify_signature(known, message, signature).is_ok())
    })
}

/// The accepted algorithms that have this identifier.
fn accepted(algorithm: &[u8]) -> impl Iterator<Item = &'static dyn SignatureVerificationAlgorithm> {
    // Some issuers write NULL parameters into ECDSA identifiers, where none belong.
    let forms = [Some(algorithm), algorithm.strip_suffix(&NULL)];
    let all = ALL_VERIFICATION_ALGS.iter().copied();
    all.filter(move |known| forms.contains(&Some(&*known.signature_alg_id())))
}

/// An OID in dotted form. x509-parser's own is wrong for OIDs that begin with `2.48` or more.
pub fn dotted(oid: &Oid<'_>) -> Option<String> {
    let mut arcs = oid.as_bytes().split_inclusive(|&octet| octet < 0x80).map(arc);
    // The first number holds the first two arcs.
    let joint = arcs.next()??;
    let root = (joint / 40).min(2);
    let mut text = format!("{root}.{}", joint - root * 40);
    for arc in arcs {
        text = format!("{text}.{}", arc?);
    }
    Some(text)
}

/// A number in base 128, unless it is too large.
fn arc(octets: &[u8]) -> Option<u128> {
    let mut number = 0_u128;
    for octet in octets {
        number = number.checked_mul(128)? | u128::from(octet & 0x7f);
    }
    Some(number)
}

/// An integer's octets without the padding that lax encoders add or leave out.
pub fn serial(octets: &[u8]) -> &[u8] {
    &octets[octets.iter().take_while(|&&octet| octet == 0).count()..]
}

/// A body with its signature.
pub struct Signed<'a> {
    /// What is signed.
    pub body: Element<'a>,
    /// The content of the AlgorithmIdentifier.
    pub algorithm: &'a [u8],
    signature: &'a [u8],
    /// What follows the signature.
    pub rest: &'a [u8],
}

impl<'a> Signed<'a> {
    /// Splits a certificate, a list or an OCSP answer. Nothing may follow it.
    pub fn split(mut der: &'a [u8]) -> Option<Self> {
        let mut fields = take(&mut der, SEQUENCE)?.content;
        if !der.is_empty() {
            return None;
        }
        Some(Self {
            body: take(&mut fields, SEQUENCE)?,
            algorithm: take(&mut fields, SEQUENCE)?.content,
            // A signature that is not whole octets is read as empty, which no key has made.
            signature: take(&mut fields, BIT_STRING)?.content.strip_prefix(&[0]).unwrap_or(&[]),
            rest: fields,
        })
    }

    /// Whether the key in this SubjectPublicKeyInfo made the signature.
    pub fn is_by(&self, public_key: &[u8]) -> bool {
        is_signed(public_key, self.algorithm, self.body.whole, self.signature)
    }

    /// The algorithm's name, if it is none of those that are accepted.
    pub fn unaccepted_algorithm(&self) -> Option<String> {
        if accepted(self.algorithm).next().is_some() {
            return None;
        }
        let oid = parse::<Oid<'_>, _>(&mut &*self.algorithm).map(|oid| oid.to_id_string());
        Some(match oid.as_deref().unwrap_or("a damaged identifier") {
            "1.2.840.113549.1.1.5" | "1.2.840.10045.4.1" | "1.3.14.3.2.29" => "SHA-1".into(),
            "1.2.840.113549.1.1.4" => "MD5".into(),
            "1.2.840.10040.4.3" => "DSA".into(),
            other => other.into(),
        })
    }
}

/// The bytes are no certificate.
#[derive(Debug, thiserror::Error)]
#[error("it is not an X.509 certificate of up to 32 KiB, or it is damaged")]
pub struct Unreadable;
