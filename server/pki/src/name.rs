//! The names in certificates and lists.

use encoding_rs::UTF_16BE;
use x509_parser::asn1_rs::{Any, Oid, Tag};
use x509_parser::oid_registry::OID_X509_COMMON_NAME;
use x509_parser::prelude::X509Name;

/// A distinguished name. Two are equal whatever their string types, case and spacing.
#[derive(Debug, Clone)]
pub struct Name {
    pub der: Vec<u8>,
    /// Each attribute as its place in the sequence of RDNs, its type and its value.
    attributes: Vec<(usize, Oid<'static>, String)>,
    folded: Vec<(usize, Vec<u8>, String)>,
}

impl Name {
    /// `None` if a value is not the text that its type says.
    pub fn read(name: &X509Name<'_>) -> Option<Self> {
        let mut attributes = Vec::new();
        for (place, rdn) in name.iter().enumerate() {
            for part in rdn.iter() {
                attributes.push((place, part.attr_type().to_owned(), text(part.attr_value())?));
            }
        }
        let mut folded = Vec::from_iter(attributes.iter().map(|(place, oid, value)| {
            let words = Vec::from_iter(value.split_whitespace()).join(" ");
            (*place, oid.as_bytes().to_vec(), words.to_lowercase())
        }));
        folded.sort();
        Some(Self { der: name.as_raw().to_vec(), attributes, folded })
    }

    pub fn values(&self, wanted: &Oid<'_>) -> impl Iterator<Item = &str> {
        let matching = self.attributes.iter().filter(move |(_, oid, _)| oid == wanted);
        matching.map(|(_, _, value)| value.trim()).filter(|value| !value.is_empty())
    }

    /// Whether it begins with all the RDNs of `base`.
    pub fn is_within(&self, base: &Self) -> bool {
        let depth = base.folded.last().map_or(0, |(place, ..)| place + 1);
        self.folded.iter().take_while(|(place, ..)| *place < depth).eq(&base.folded)
    }

    pub fn short(&self) -> String {
        let whole =
            || Vec::from_iter(self.attributes.iter().map(|(.., value)| &**value)).join(", ");
        let name = self.values(&OID_X509_COMMON_NAME).next().map_or_else(whole, str::to_owned);
        name.chars().filter(|c| !c.is_control()).take(128).collect()
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.folded == other.folded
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
