//! A certificate revocation list, read entry by entry so that a long one needs little memory.

use cardpass_system::clock::Time;
use x509_parser::extensions::{ParsedExtension, X509Extension};
use x509_parser::prelude::{ASN1Time, RevokedCertificate, X509Name};

use super::parts::{self, ENTRIES_PER_PART, REMOVED};
pub use super::parts::{Entry, Packed, look_up, part_of, unpack};
pub use super::scope::Scope;
use crate::certificate::Certificate;
use crate::der::{self, EXPLICIT_0, INTEGER, SEQUENCE, Signed};
use crate::extensions::{FRESHEST_CRL, delta_urls};
use crate::name::Name;

/// A parsed list, whose signature has not been checked yet.
pub struct Crl<'a> {
    signed: Signed<'a>,
    issuer: Name,
    /// What it says of itself.
    pub head: Head,
    entries: &'a [u8],
}

/// What a list says of itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Head {
    /// When it was issued.
    pub this_update: Time,
    /// When it goes stale.
    pub next_update: Time,
    /// The octets of its CRL number, if it has one.
    pub number: Vec<u8>,
    /// Which certificates it covers.
    pub scope: Scope,
    /// Of a delta CRL, the number of the full list that it builds on.
    pub base_number: Option<Vec<u8>>,
    /// If it says that it has deltas, those of their addresses that can be fetched.
    pub delta_urls: Option<Vec<String>>,
}

impl Head {
    /// Whether it is a delta CRL.
    pub fn is_delta(&self) -> bool {
        self.base_number.is_some()
    }

    /// Whether two lists are issues of one series, so that the later replaces the earlier.
    pub fn is_same_series(&self, other: &Self) -> bool {
        self.scope == other.scope && self.is_delta() == other.is_delta()
    }

    /// Whether it is older. Of two lists of the same second, the CRL number decides.
    pub fn is_before(&self, other: &Self) -> bool {
        let order = |head: &Self| (head.this_update, head.number.len(), head.number.clone());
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

impl<'a> Crl<'a> {
    /// Reads DER, but for the entries, which [`Crl::pack`] reads.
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

    /// The error for a list that none of the expected authorities has issued.
    pub fn foreign(&self) -> CrlError {
        match self.signed.unaccepted_algorithm() {
            Some(algorithm) => CrlError::WeakSignature(algorithm),
            None => CrlError::Foreign(self.issuer.short()),
        }
    }

    /// Whether this authority may sign lists, and has signed this one.
    pub fn is_issued_by(&self, authority: &Certificate) -> bool {
        self.issuer == authority.subject
            && authority.extensions.key_usage.is_none_or(|usage| usage.crl_sign())
            && self.signed.is_by(authority.public_key())
    }

    /// Reads the entries into their stored form.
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
            let at = time(entry.revocation_date);
            parts::add(&mut parts, serial, at, reason).ok_or(CrlError::Unreadable)?;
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
                    self.scope = Scope::stated_in(point);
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
