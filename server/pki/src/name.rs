//! The names in certificates and lists.

use encoding_rs::UTF_16BE;
use x509_parser::asn1_rs::{Any, Oid, Tag};
use x509_parser::oid_registry::OID_X509_COMMON_NAME;
use x509_parser::prelude::X509Name;

/// A distinguished name. Two are equal whatever their string types, case and spacing.
#[derive(Debug, Clone)]
pub struct Name {
    pub der: Vec<u8>,
    attributes: Vec<Attribute>,
    /// The same attributes in the form in which names are compared, sorted.
    normalised: Vec<Normalised>,
}

#[derive(Debug, Clone)]
struct Attribute {
    oid: Oid<'static>,
    value: String,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Normalised {
    /// The position of its RDN in the name.
    rdn: usize,
    oid: Vec<u8>,
    /// In lower case, with single spaces.
    value: String,
}

impl Name {
    /// `None` if a value is not the text that its type says.
    pub fn read(name: &X509Name<'_>) -> Option<Self> {
        let mut attributes = Vec::new();
        let mut normalised = Vec::new();
        for (rdn, parts) in name.iter().enumerate() {
            for part in parts.iter() {
                let oid = part.attr_type().to_owned();
                let value = text(part.attr_value())?;
                let words: Vec<&str> = value.split_whitespace().collect();
                normalised.push(Normalised {
                    rdn,
                    oid: oid.as_bytes().to_vec(),
                    value: words.join(" ").to_lowercase(),
                });
                attributes.push(Attribute { oid, value });
            }
        }
        normalised.sort();
        Some(Self { der: name.as_raw().to_vec(), attributes, normalised })
    }

    /// The values of one type of attribute that are not blank, trimmed.
    pub fn values(&self, wanted: &Oid<'_>) -> impl Iterator<Item = &str> {
        let matching = self.attributes.iter().filter(move |attribute| attribute.oid == *wanted);
        matching.map(|attribute| attribute.value.trim()).filter(|value| !value.is_empty())
    }

    /// Whether it begins with all the RDNs of `base`.
    pub fn is_within(&self, base: &Self) -> bool {
        let depth = base.normalised.last().map_or(0, |last| last.rdn + 1);
        self.normalised.iter().take_while(|attribute| attribute.rdn < depth).eq(&base.normalised)
    }

    /// The common name, or else all the values, in a form that is safe to print.
    pub fn short(&self) -> String {
        let name = match self.values(&OID_X509_COMMON_NAME).next() {
            Some(common_name) => common_name.to_owned(),
            None => {
                let values = self.attributes.iter().map(|attribute| attribute.value.as_str());
                values.collect::<Vec<_>>().join(", ")
            }
        };
        name.chars().filter(|c| !c.is_control()).take(128).collect()
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.normalised == other.normalised
    }
}

/// A directory string of any type, unless it is malformed. In a type that is not Unicode, bytes
/// that are not UTF-8 are Latin-1, as is usual for TeletexString.
pub fn text(value: &Any<'_>) -> Option<String> {
    match (value.tag(), std::str::from_utf8(value.data)) {
        (Tag::BmpString, _) => {
            UTF_16BE.decode_without_bom_handling_and_without_replacement(value.data).map(Into::into)
        }
        (Tag::UniversalString, _) => {
            let (points, []) = value.data.as_chunks() else { return None };
            points.iter().map(|&point| char::from_u32(u32::from_be_bytes(point))).collect()
        }
        (_, Ok(text)) => Some(text.to_owned()),
        (Tag::Utf8String, Err(_)) => None,
        (_, Err(_)) => Some(encoding_rs::mem::decode_latin1(value.data).into()),
    }
}
