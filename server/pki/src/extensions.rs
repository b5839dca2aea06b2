//! The extensions of a certificate that the check takes into account.

use x509_parser::asn1_rs::Any;
use x509_parser::extensions::{
    CRLDistributionPoints, DistributionPointName, GeneralName, GeneralSubtree, KeyUsage,
    ParsedExtension,
};
use x509_parser::prelude::X509Certificate;

use crate::address::{self, MAX_URLS};
use crate::der::{self, EXPLICIT_0, OCTET_STRING, Unreadable};
use crate::name::{self, Name};

const KEY_USAGE: &str = "2.5.29.15";
const NAME_CONSTRAINTS: &str = "2.5.29.30";
const EXTENDED_KEY_USAGE: &str = "2.5.29.37";
pub const FRESHEST_CRL: &str = "2.5.29.46";
const QC_STATEMENTS: &str = "1.3.6.1.5.5.7.1.3";
const OCSP_NO_CHECK: &str = "1.3.6.1.5.5.7.48.1.5";
const OCSP_ACCESS: &str = "1.3.6.1.5.5.7.48.1";
const UPN: &str = "1.3.6.1.4.1.311.20.2.3";
const FASC_N: &str = "2.16.840.1.101.3.6.6";
/// Policy mappings, policy constraints, and the inhibition of anyPolicy.
const POLICY_RULES: [&str; 3] = ["2.5.29.33", "2.5.29.36", "2.5.29.54"];

/// The encoded OIDs by which ETSI EN 319 412 marks a legal person's certificate: its semantics
/// identifier, and the type "electronic seal".
const LEGAL_STATEMENTS: [&[u8]; 2] =
    [b"\x06\x07\x04\x00\x8b\xec\x49\x01\x02", b"\x06\x07\x04\x00\x8e\x46\x01\x06\x02"];

/// What a certificate's extensions say.
#[derive(Debug, Clone, Default)]
pub struct Extensions {
    pub key_usage: Option<KeyUsage>,
    pub extended_key_usage: Option<ExtendedUsage>,
    pub is_ca: bool,
    pub path_length: Option<u32>,
    pub key_id: Option<Vec<u8>>,
    pub issuer_key_id: Option<Vec<u8>>,
    pub policies: Vec<String>,
    /// Whether it has critical constraints on policies, which the check does not implement.
    pub rules_policies: bool,
    /// The directory names within which a CA's subjects must be, unless there are none.
    pub permitted: Vec<Name>,
    /// The directory names within which they must not be.
    pub excluded: Vec<Name>,
    pub other_names: OtherNames,
    pub is_of_legal_person: bool,
    /// The names of its CRL distribution points, in a form that can be compared.
    pub distribution_points: Vec<String>,
    pub crl_urls: Vec<String>,
    /// Where it says that its issuer's delta CRLs are.
    pub delta_urls: Vec<String>,
    pub ocsp_urls: Vec<String>,
    /// The OID of the first extension that is critical and not understood.
    pub unknown_critical: Option<String>,
}

/// The extended key usages that matter to the check.
#[derive(Debug, Clone, Copy)]
pub struct ExtendedUsage {
    pub any: bool,
    pub client_auth: bool,
    pub ocsp_signing: bool,
}

/// What the subject's alternative name holds.
#[derive(Debug, Clone, Default)]
pub struct OtherNames {
    pub emails: Vec<String>,
    pub upns: Vec<String>,
    pub fasc_ns: Vec<Vec<u8>>,
}

impl Extensions {
    pub fn read(certificate: &X509Certificate<'_>) -> Result<Self, Unreadable> {
        certificate.extensions_map().map_err(|_repeated| Unreadable)?;
        let mut found = Self::default();
        for extension in certificate.extensions() {
            let oid = extension.oid.to_id_string();
            let is_understood = match (extension.parsed_extension(), &*oid) {
                // A restriction that cannot be read must not pass for none.
                (ParsedExtension::ParseError { .. }, oid)
                    if extension.critical
                        || [KEY_USAGE, EXTENDED_KEY_USAGE, NAME_CONSTRAINTS].contains(&oid) =>
                {
                    return Err(Unreadable);
                }
                (_, QC_STATEMENTS) => {
                    let has =
                        |oid: &&[u8]| extension.value.windows(oid.len()).any(|bytes| bytes == *oid);
                    found.is_of_legal_person = LEGAL_STATEMENTS.iter().any(has);
                    true
                }
                (_, OCSP_NO_CHECK) => true,
                (_, FRESHEST_CRL) => {
                    found.delta_urls = delta_urls(extension.value);
                    true
                }
                (_, oid) if POLICY_RULES.contains(&oid) => {
                    found.rules_policies |= extension.critical;
                    true
                }
                (parsed, _) => found.note(parsed)?,
            };
            if extension.critical && !is_understood {
                found.unknown_critical.get_or_insert(oid);
            }
        }
        Ok(found)
    }

    /// Takes in what an extension says, and returns whether it was understood.
    fn note(&mut self, extension: &ParsedExtension<'_>) -> Result<bool, Unreadable> {
        match extension {
            ParsedExtension::KeyUsage(usage) => self.key_usage = Some(*usage),
            ParsedExtension::ExtendedKeyUsage(usage) => {
                self.extended_key_usage = Some(ExtendedUsage {
                    any: usage.any,
                    client_auth: usage.client_auth,
                    ocsp_signing: usage.ocsp_signing,
                });
            }
            ParsedExtension::BasicConstraints(constraints) => {
                self.is_ca = constraints.ca;
                self.path_length = constraints.path_len_constraint;
            }
            ParsedExtension::SubjectKeyIdentifier(id) => self.key_id = Some(id.0.to_vec()),
            ParsedExtension::AuthorityKeyIdentifier(issuer) => {
                self.issuer_key_id = issuer.key_identifier.as_ref().map(|id| id.0.to_vec());
            }
            ParsedExtension::CertificatePolicies(policies) => {
                self.policies =
                    policies.iter().filter_map(|policy| der::dotted(&policy.policy_id)).collect();
            }
            ParsedExtension::NameConstraints(constraints) => {
                self.permitted = directory_names(constraints.permitted_subtrees.as_deref())?;
                self.excluded = directory_names(constraints.excluded_subtrees.as_deref())?;
            }
            ParsedExtension::SubjectAlternativeName(names) => {
                for name in &names.general_names {
                    self.other_names.note(name);
                }
            }
            ParsedExtension::CRLDistributionPoints(points) => {
                for point in points.iter().flat_map(|point| &point.distribution_point) {
                    self.distribution_points.extend(point_names(point));
                    self.crl_urls.extend(point_urls(point));
                }
            }
            ParsedExtension::AuthorityInfoAccess(access) => {
                let ocsp =
                    access.iter().filter(|entry| entry.access_method.to_id_string() == OCSP_ACCESS);
                self.ocsp_urls =
                    ocsp.filter_map(|entry| web_address(&entry.access_location)).collect();
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Whether a CA with these extensions may vouch for a subject.
    pub fn allows(&self, subject: &Name) -> bool {
        let is_within = |bases: &[Name]| bases.iter().any(|base| subject.is_within(base));
        (self.permitted.is_empty() || is_within(&self.permitted)) && !is_within(&self.excluded)
    }
}

impl OtherNames {
    /// Takes in a name. One that is malformed is left out, and gives `None`.
    fn note(&mut self, name: &GeneralName<'_>) -> Option<()> {
        match name {
            GeneralName::RFC822Name(address) => self.emails.push((*address).to_owned()),
            GeneralName::OtherName(kind, value) => {
                let value = &mut der::take(&mut &**value, EXPLICIT_0)?.content;
                match &*kind.to_id_string() {
                    UPN => self.upns.push(name::text(&der::parse::<Any<'_>, _>(value)?)?),
                    FASC_N => self.fasc_ns.push(der::take(value, OCTET_STRING)?.content.to_vec()),
                    _ => {}
                }
            }
            _ => {}
        }
        Some(())
    }
}

fn directory_names(subtrees: Option<&[GeneralSubtree<'_>]>) -> Result<Vec<Name>, Unreadable> {
    let names = subtrees.into_iter().flatten().filter_map(|subtree| match &subtree.base {
        GeneralName::DirectoryName(name) => Some(Name::read(name).ok_or(Unreadable)),
        _ => None,
    });
    names.collect()
}

fn web_address(name: &GeneralName<'_>) -> Option<String> {
    let GeneralName::URI(address) = name else { return None };
    address::address(address.trim()).ok().map(String::from)
}

fn point_urls(point: &DistributionPointName<'_>) -> Vec<String> {
    match point {
        DistributionPointName::FullName(names) => names.iter().filter_map(web_address).collect(),
        DistributionPointName::NameRelativeToCRLIssuer(_) => Vec::new(),
    }
}

/// The addresses that can be fetched, in the value of a certificate's or a list's freshestCRL.
pub fn delta_urls(mut value: &[u8]) -> Vec<String> {
    let Some(points) = der::parse::<CRLDistributionPoints<'_>, _>(&mut value) else {
        return Vec::new();
    };
    let named = points.iter().flat_map(|point| &point.distribution_point);
    named.flat_map(point_urls).take(MAX_URLS).collect()
}

/// The names of a CRL distribution point, in a form that can be compared.
pub fn point_names(point: &DistributionPointName<'_>) -> Vec<String> {
    match point {
        DistributionPointName::FullName(names) => {
            names.iter().map(|name| name.to_string().to_lowercase()).collect()
        }
        DistributionPointName::NameRelativeToCRLIssuer(name) => {
            vec![name.iter().map(|part| hex::encode(part.as_slice())).collect()]
        }
    }
}
