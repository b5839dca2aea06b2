//! A certificate revocation list, read entry by entry so that a long one needs little memory.

use cardpass_system::clock::Time;
use cardpass_system::digest;
use serde::{Deserialize, Serialize};
use x509_parser::extensions::{ParsedExtension, X509Extension};
use x509_parser::prelude::{ASN1Time, RevokedCertificate, X509Name};

use super::reason::{Reason, Revocation};
use crate::certificate::Certificate;
use crate::der::{self, EXPLICIT_0, INTEGER, SEQUENCE, Signed};
use crate::extensions::{FRESHEST_CRL, delta_urls, point_names};
use crate::name::Name;

const ENTRIES_PER_PART: usize = 256;
/// The reason code by which an issuer may take back a hold.
const REMOVED: u8 = 8;

pub struct Crl<'a> {
    signed: Signed<'a>,
    issuer: Name,
    pub head: Head,
    entries: &'a [u8],
}

/// What a list says of itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Head {
    pub this_update: Time,
    pub next_update: Time,
    /// The octets of its CRL number, if it has one.
    pub number: Vec<u8>,
    pub scope: Scope,
    /// Of a delta CRL, the number of the full list that it builds on.
    pub base_number: Option<Vec<u8>>,
    /// If it says that it has deltas, those of their addresses that can be fetched.
    pub delta_urls: Option<Vec<String>>,
}

/// What a list says of one certificate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Revoked(Revocation),
    /// A delta takes back a hold.
    Removed,
}

impl Entry {
    pub fn revocation(self) -> Option<Revocation> {
        match self {
            Self::Revoked(revocation) => Some(revocation),
            Self::Removed => None,
        }
    }
}

impl Head {
    pub fn is_delta(&self) -> bool {
        self.base_number.is_some()
    }

    /// Whether two lists are issues of one series, so that the later replaces the earlier.
    pub fn is_in_line_with(&self, other: &Self) -> bool {
        self.scope == other.scope && self.is_delta() == other.is_delta()
    }

    /// The number tells apart two lists of one second.
    pub fn is_before(&self, other: &Self) -> bool {
        let order = |it: &Self| (it.this_update, it.number.len(), it.number.clone());
        order(self) < order(other)
    }
}

/// Why a revocation list cannot be used.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum CrlError {
    #[error("it is not a certificate revocation list, or it is damaged")]
    Unreadable,
    #[error("it has no nextUpdate, so nobody could tell when it is stale")]
    Endless,
    #[error("it is an indirect list or a list of some reasons only; give the full CRL")]
    Partial,
    #[error("it is a delta CRL; give the full list that it builds on too")]
    DeltaAlone,
    #[error("it has a critical extension that is not understood: {0}")]
    UnknownExtension(String),
    #[error("it is signed with {0}, which is weak or unknown")]
    WeakSignature(String),
    #[error("this list of {0:?} was not signed by the CA that it is given for")]
    Foreign(String),
    #[error("it is dated {0}, which is still to come; check the clock")]
    Early(Time),
}

/// Which certificates of its issuer a list speaks for.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Scope {
    /// Those that name one of these distribution points; if empty, all.
    points: Vec<String>,
    /// Those that name this URL.
    named_at: Option<String>,
    only_users: bool,
    only_authorities: bool,
}

/// A list's entries in parts, of which a look-up reads one.
#[derive(Clone)]
pub struct Packed {
    pub parts: Vec<Vec<u8>>,
    pub entries: u32,
}

impl<'a> Crl<'a> {
    pub fn parse(der: &'a [u8]) -> Result<Self, CrlError> {
        let signed = Signed::split(der).ok_or(CrlError::Unreadable)?;
        let fields = &mut &*signed.body.content;
        let _version = der::take(fields, INTEGER);
        der::take(fields, SEQUENCE).ok_or(CrlError::Unreadable)?;
        let issuer = der::parse::<X509Name<'_>, _>(fields).and_then(|name| Name::read(&name));
        let issuer = issuer.ok_or(CrlError::Unreadable)?;
        let this_update = der::parse(fields).map(time).ok_or(CrlError::Unreadable)?;
        let next_update = der::parse(fields).map(time).ok_or(CrlError::Endless)?;
        let entries = der::take(fields, SEQUENCE).map_or(&[][..], |list| list.content);
        let mut head = Head {
            this_update,
            next_update,
            number: Vec::new(),
            scope: Scope::default(),
            base_number: None,
            delta_urls: None,
        };
        if let Some(mut extensions) = der::take(fields, EXPLICIT_0) {
            head.read_extensions(der::take(&mut extensions.content, SEQUENCE))?;
        }
        if !fields.is_empty() || (head.is_delta() && head.number.is_empty()) {
            return Err(CrlError::Unreadable);
        }
        Ok(Self { signed, issuer, head, entries })
    }

    /// What to say when none of the authorities that it was tried with has issued it.
    pub fn foreign(&self) -> CrlError {
        let weak = self.signed.unaccepted_algorithm().map(CrlError::WeakSignature);
        weak.unwrap_or_else(|| CrlError::Foreign(self.issuer.short()))
    }

    pub fn is_issued_by(&self, authority: &Certificate) -> bool {
        self.issuer == authority.subject
            && authority.extensions.key_usage.is_none_or(|usage| usage.crl_sign())
            && self.signed.is_by(authority.public_key())
    }

    pub fn pack(&self) -> Result<Packed, CrlError> {
        let mut rest = self.entries;
        let count = std::iter::from_fn(|| der::take(&mut rest, SEQUENCE)).count();
        let mut parts = vec![Vec::new(); count / ENTRIES_PER_PART + 1];
        let mut rest = self.entries;
        while !rest.is_empty() {
            let entry: RevokedCertificate<'_> =
                der::parse(&mut rest).ok_or(CrlError::Unreadable)?;
            let reason = reason(&entry)?;
            if reason == REMOVED && !self.head.is_delta() {
                continue;
            }
            let serial = der::serial(entry.raw_serial());
            let part = part_of(serial, parts.len());
            parts[part].push(u8::try_from(serial.len()).map_err(|_| CrlError::Unreadable)?);
            parts[part].extend(serial);
            parts[part].extend(time(entry.revocation_date).0.to_be_bytes());
            parts[part].push(reason);
        }
        Ok(Packed { parts, entries: count.try_into().map_err(|_| CrlError::Unreadable)? })
    }
}

fn time(time: ASN1Time) -> Time {
    Time::from_seconds(time.timestamp())
}

fn reason(entry: &RevokedCertificate<'_>) -> Result<u8, CrlError> {
    let mut reason = 0;
    for extension in entry.extensions() {
        match extension.parsed_extension() {
            ParsedExtension::ReasonCode(code) => reason = code.0,
            ParsedExtension::InvalidityDate(_) => {}
            _ if extension.critical => {
                return Err(CrlError::UnknownExtension(extension.oid.to_id_string()));
            }
            _ => {}
        }
    }
    Ok(reason)
}

/// Which of `parts` holds a serial number. Stored lists depend on it, so it never changes.
pub fn part_of(serial: &[u8], parts: usize) -> usize {
    let [a, b, c, d, ..] = digest::sha256(serial);
    u32::from_be_bytes([a, b, c, d]) as usize % parts.max(1)
}

/// The serial numbers in a part, with their entries. `None` means that the part is damaged.
pub fn unpack(mut part: &[u8]) -> Option<Vec<(&[u8], Entry)>> {
    let mut entries = Vec::with_capacity(ENTRIES_PER_PART * 2);
    while let Some((&length, rest)) = part.split_first() {
        let (serial, rest) = rest.split_at_checked(length.into())?;
        let (&[at @ .., code], rest) = rest.split_first_chunk::<9>()?;
        let (at, reason) = (Time(i64::from_be_bytes(at)), Reason::of(code.into()));
        let revoked = Entry::Revoked(Revocation { at, reason });
        entries.push((serial, if code == REMOVED { Entry::Removed } else { revoked }));
        part = rest;
    }
    Some(entries)
}

/// Looks for a serial number in its part. The outer `None` means that the part is damaged.
pub fn look_up(part: &[u8], wanted: &[u8]) -> Option<Option<Entry>> {
    let entries = unpack(part)?.into_iter().filter(|(serial, _)| *serial == wanted);
    // A list may name a certificate twice, and a hold must not hide the end.
    let gravity = |entry: &Entry| entry.revocation().map(Revocation::is_final);
    Some(entries.map(|(_, entry)| entry).max_by_key(gravity))
}

impl Head {
    fn read_extensions(&mut self, extensions: Option<der::Element<'_>>) -> Result<(), CrlError> {
        const DELTA: &str = "2.5.29.27";
        const ISSUING_POINT: &str = "2.5.29.28";
        let mut rest = extensions.ok_or(CrlError::Unreadable)?.content;
        while !rest.is_empty() {
            let extension: X509Extension<'_> = der::parse(&mut rest).ok_or(CrlError::Unreadable)?;
            let oid = extension.oid.to_id_string();
            match extension.parsed_extension() {
                ParsedExtension::IssuingDistributionPoint(point) => {
                    let is_partial = point.only_some_reasons.is_some() || point.indirect_crl;
                    if is_partial || point.only_contains_attribute_certs {
                        return Err(CrlError::Partial);
                    }
                    self.scope = Scope {
                        points: point.distribution_point.iter().flat_map(point_names).collect(),
                        named_at: None,
                        only_users: point.only_contains_user_certs,
                        only_authorities: point.only_contains_ca_certs,
                    };
                }
                ParsedExtension::CRLNumber(number) => self.number = number.to_bytes_be(),
                ParsedExtension::AuthorityKeyIdentifier(_) => {}
                _ if oid == DELTA => {
                    let number = der::take(&mut &*extension.value, INTEGER);
                    let number = number.ok_or(CrlError::Unreadable)?.content;
                    self.base_number = Some(der::serial(number).to_vec());
                }
                _ if oid == FRESHEST_CRL => self.delta_urls = Some(delta_urls(extension.value)),
                _ if oid == ISSUING_POINT => return Err(CrlError::Unreadable),
                _ if extension.critical => return Err(CrlError::UnknownExtension(oid)),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Scope {
    /// Some issuers split their lists without saying so in them. So one that a card named speaks
    /// only for the cards that name it too.
    pub fn narrow_to(&mut self, url: &str) {
        self.named_at = self.points.is_empty().then(|| url.to_owned());
    }

    /// The URL that it was narrowed to.
    pub fn named_at(&self) -> Option<&String> {
        self.named_at.as_ref()
    }

    /// Whether two lists state the same scope, wherever they were found.
    pub fn is_stated_like(&self, other: &Self) -> bool {
        self.points == other.points
            && self.only_users == other.only_users
            && self.only_authorities == other.only_authorities
    }

    pub fn covers(&self, certificate: &Certificate) -> bool {
        let named = &certificate.extensions.distribution_points;
        let is_other_kind =
            if certificate.extensions.is_ca { self.only_users } else { self.only_authorities };
        !is_other_kind
            && self
                .named_at
                .as_ref()
                .is_none_or(|url| certificate.extensions.crl_urls.contains(url))
            && (self.points.is_empty() || self.points.iter().any(|it| named.contains(it)))
    }
}
