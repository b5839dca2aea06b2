//! An OCSP request and the check of its answer, after RFC 6960 and RFC 8954.

use std::time::Duration;

use aws_lc_rs::digest::{self, SHA1_FOR_LEGACY_USE_ONLY as SHA1, SHA256};
use cardpass_system::clock::Time;
use x509_parser::extensions::X509Extension;
use x509_parser::prelude::ASN1Time;

use super::reason::{Reason, Revocation};
use super::status::CLOCK_SKEW;
use crate::certificate::{Certificate, MAX_CHAIN};
use crate::der::{
    self, EXPLICIT_0, EXPLICIT_1, INTEGER, NULL, OCTET_STRING, OID, SEQUENCE, Signed, take, write,
};
use crate::path;

const ENUMERATED: u8 = 0x0a;
const EXPLICIT_2: u8 = 0xa2;
const GOOD: u8 = 0x80;
const UNKNOWN: u8 = 0x82;
const ID_SHA1: &[u8] = b"\x2b\x0e\x03\x02\x1a";
const ID_SHA256: &[u8] = b"\x60\x86\x48\x01\x65\x03\x04\x02\x01";
const ID_BASIC: &[u8] = b"\x2b\x06\x01\x05\x05\x07\x30\x01\x01";
const ID_NONCE: &[u8] = b"\x2b\x06\x01\x05\x05\x07\x30\x01\x02";

/// How long an answer without `nextUpdate` is fresh.
const FRESH_FOR: Duration = Duration::from_mins(15);

/// What a responder that may speak for the issuer has freshly said of a certificate.
#[derive(Debug)]
pub struct Answer {
    pub this_update: Time,
    pub fresh_until: Time,
    pub revocation: Option<Revocation>,
    /// The signer, unless that is the issuer itself.
    pub delegate: Option<Certificate>,
}

/// Why an answer proves nothing.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum OcspError {
    #[error("it is not an OCSP answer, or it is damaged")]
    Unreadable,
    #[error("the responder refused the request, with status {0}")]
    Refused(u8),
    #[error("it is signed neither by the issuer nor by a responder that the issuer named")]
    Signer,
    #[error("it has the nonce of another request")]
    Nonce,
    #[error("it has a critical extension that is not understood")]
    UnknownExtension,
    #[error("it is about another certificate")]
    OtherCertificate,
    #[error("the responder does not know the certificate")]
    Unknown,
    #[error("it is too old, or dated in the future")]
    Stale,
}

/// A certificate with its issuer.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub certificate: &'a Certificate,
    pub issuer: &'a Certificate,
}

impl Subject<'_> {
    /// SHA-1 only names the issuer here, and it is the one hash that every responder knows.
    pub fn request(self, nonce: &[u8]) -> Vec<u8> {
        let [name, key] = self.hashes(&SHA1).map(|hash| write(OCTET_STRING, &[&hash]));
        let algorithm = write(SEQUENCE, &[&write(OID, &[ID_SHA1]), &NULL]);
        let serial = write(INTEGER, &[&self.certificate.raw_serial]);
        let id = write(SEQUENCE, &[&algorithm, &name, &key, &serial]);
        let requests = write(SEQUENCE, &[&write(SEQUENCE, &[&id])]);
        let value = write(OCTET_STRING, &[&write(OCTET_STRING, &[nonce])]);
        let extension = write(SEQUENCE, &[&write(OID, &[ID_NONCE]), &value]);
        let extensions = write(EXPLICIT_2, &[&write(SEQUENCE, &[&extension])]);
        write(SEQUENCE, &[&write(SEQUENCE, &[&requests, &extensions])])
    }

    /// Checks an answer. Its nonce, if it has one, must be `nonce`, if that is given. An answer
    /// without one was made ahead of time, and counts for as long as it says.
    pub fn read(self, der: &[u8], nonce: Option<&[u8]>, now: Time) -> Result<Answer, OcspError> {
        let signed = basic_response(der)?;
        let delegate = self.signer(&signed, now)?;
        let (mut responses, extensions) = body(signed.body.content).ok_or(OcspError::Unreadable)?;
        if let (Some(sent), Some(echoed)) = (nonce, nonce_in(extensions)?)
            && echoed != write(OCTET_STRING, &[sent])
            && echoed != sent
        {
            return Err(OcspError::Nonce);
        }
        let mut singles = std::iter::from_fn(|| take(&mut responses, SEQUENCE));
        let own = singles.find_map(|mut single| {
            self.is_named_by(take(&mut single.content, SEQUENCE)?.content)?
                .then_some(single.content)
        });
        let fields = &mut own.ok_or(OcspError::OtherCertificate)?;
        if take(fields, UNKNOWN).is_some() {
            return Err(OcspError::Unknown);
        }
        let answer = single_response(fields, delegate).ok_or(OcspError::Unreadable)?;
        nonce_in(take(fields, EXPLICIT_1).map(|it| it.content))?;
        let is_fresh = answer.this_update <= now + CLOCK_SKEW && now < answer.fresh_until;
        is_fresh.then_some(answer).ok_or(OcspError::Stale)
    }

    fn hashes(self, algorithm: &'static digest::Algorithm) -> [Vec<u8>; 2] {
        [&self.certificate.issuer.der, &self.issuer.key_bits]
            .map(|hashed| digest::digest(algorithm, hashed).as_ref().to_vec())
    }

    fn is_named_by(self, mut id: &[u8]) -> Option<bool> {
        let algorithm = match take(&mut take(&mut id, SEQUENCE)?.content, OID)?.content {
            ID_SHA1 => &SHA1,
            ID_SHA256 => &SHA256,
            _ => return None,
        };
        let hashes = [take(&mut id, OCTET_STRING)?.content, take(&mut id, OCTET_STRING)?.content];
        let serial = take(&mut id, INTEGER)?.content;
        Some(self.hashes(algorithm) == hashes && serial == self.certificate.raw_serial)
    }

    fn signer(self, signed: &Signed<'_>, now: Time) -> Result<Option<Certificate>, OcspError> {
        if signed.is_by(self.issuer.public_key()) {
            return Ok(None);
        }
        let sent =
            take(&mut &*signed.rest, EXPLICIT_0).and_then(|mut it| take(&mut it.content, SEQUENCE));
        let mut rest = sent.map_or(&[][..], |it| it.content);
        let sent = std::iter::from_fn(|| take(&mut rest, SEQUENCE)).take(MAX_CHAIN);
        let delegate = sent.filter_map(|it| Certificate::parse(it.whole).ok()).find(|it| {
            it.extensions.extended_key_usage.is_some_and(|usage| usage.ocsp_signing)
                && it.extensions.unknown_critical.is_none()
                && path::validity_fault(it, now).is_none()
                && it.is_issued_by(self.issuer)
                && signed.is_by(it.public_key())
        });
        delegate.map(Some).ok_or(OcspError::Signer)
    }
}

/// Whether the bytes have the form of an answer.
pub fn is_answer(der: &[u8]) -> bool {
    !matches!(basic_response(der), Err(OcspError::Unreadable))
}

fn basic_response(mut der: &[u8]) -> Result<Signed<'_>, OcspError> {
    let fields = &mut take(&mut der, SEQUENCE).ok_or(OcspError::Unreadable)?.content;
    match take(fields, ENUMERATED).map(|status| status.content) {
        Some([0]) => {}
        Some(&[status]) => return Err(OcspError::Refused(status)),
        _ => return Err(OcspError::Unreadable),
    }
    let mut basic = || {
        let typed = &mut take(&mut take(fields, EXPLICIT_0)?.content, SEQUENCE)?.content;
        take(typed, OID).filter(|kind| kind.content == ID_BASIC)?;
        Signed::split(take(typed, OCTET_STRING)?.content)
    };
    basic().ok_or(OcspError::Unreadable)
}

/// The single responses, and the extensions.
fn body(mut fields: &[u8]) -> Option<(&[u8], Option<&[u8]>)> {
    let _version = take(&mut fields, EXPLICIT_0);
    let _responder = take(&mut fields, EXPLICIT_1).or_else(|| take(&mut fields, EXPLICIT_2))?;
    let _produced_at = time(&mut fields)?;
    let responses = take(&mut fields, SEQUENCE)?.content;
    Some((responses, take(&mut fields, EXPLICIT_1).map(|it| it.content)))
}

fn single_response(fields: &mut &[u8], delegate: Option<Certificate>) -> Option<Answer> {
    let revocation = match take(fields, GOOD) {
        Some(_) => None,
        None => {
            let revoked = &mut take(fields, EXPLICIT_1)?.content;
            let at = time(revoked)?;
            let code =
                take(revoked, EXPLICIT_0).and_then(|mut it| take(&mut it.content, ENUMERATED));
            let code = code.and_then(|it| it.content.last().copied()).unwrap_or(0);
            Some(Revocation { at, reason: Reason::of(code.into()) })
        }
    };
    let this_update = time(fields)?;
    let fresh_until = match take(fields, EXPLICIT_0) {
        Some(mut next_update) => time(&mut next_update.content)?,
        None => this_update + FRESH_FOR,
    };
    Some(Answer { this_update, fresh_until, revocation, delegate })
}

/// The nonce is the one extension that is understood.
fn nonce_in(extensions: Option<&[u8]>) -> Result<Option<&[u8]>, OcspError> {
    let Some(mut extensions) = extensions else { return Ok(None) };
    let (mut rest, mut nonce) =
        (take(&mut extensions, SEQUENCE).ok_or(OcspError::Unreadable)?.content, None);
    while !rest.is_empty() {
        let extension: X509Extension<'_> = der::parse(&mut rest).ok_or(OcspError::Unreadable)?;
        if extension.oid.as_bytes() == ID_NONCE {
            nonce = Some(extension.value);
        } else if extension.critical {
            return Err(OcspError::UnknownExtension);
        }
    }
    Ok(nonce)
}

fn time(fields: &mut &[u8]) -> Option<Time> {
    der::parse::<ASN1Time, _>(fields).map(|time| Time::from_seconds(time.timestamp()))
}
