//! One line of an export, and its hashes. `docs/reference/audit-events.md` specifies both.

use std::collections::BTreeMap;
use std::fmt;

use cardpass_store::encryption::labels::EXPORT_SEAL;
use cardpass_system::digest::{Digest, sha256};
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::key::Signature;

/// The longest line that is read, in bytes.
pub const MAX_LINE: usize = 1024 * 1024;

/// An event in the chain.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Entry {
    pub id: i64,
    pub at: String,
    pub kind: String,
    pub actor: String,
    #[serde(deserialize_with = "null_or_filled")]
    pub person: Option<String>,
    #[serde(deserialize_with = "each_name_once")]
    pub data: BTreeMap<String, String>,
    #[serde(deserialize_with = "null_or_filled")]
    pub details_hash: Option<String>,
    /// The hash of the event before it.
    #[serde(with = "hex")]
    pub previous: Digest,
    #[serde(with = "hex")]
    pub hash: Digest,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub details: Option<Details>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checkpoint: Option<Signed>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seal: Option<Seal>,
}

/// An event's personal details, unless they were erased or left out.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Details {
    #[serde(with = "hex")]
    pub salt: Vec<u8>,
    #[serde(deserialize_with = "each_name_once")]
    pub values: BTreeMap<String, String>,
}

/// What a checkpoint adds to its event.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Signed {
    pub at: String,
    #[serde(with = "hex")]
    pub signature: Signature,
}

/// Closes an export, so that neither of its ends can be cut off.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Seal {
    /// The id of the first event that it covers.
    pub first: i64,
    /// Whether it covers all that the log held.
    pub whole: bool,
    /// When the export was made.
    pub at: String,
    /// Over all of these, and over its event's id and hash.
    #[serde(with = "hex")]
    pub signature: Signature,
}

impl Entry {
    /// The hash that its content has.
    pub fn computed_hash(&self) -> Digest {
        let fields = [
            &self.id.to_string(),
            &self.at,
            &self.kind,
            &self.actor,
            self.person.as_deref().unwrap_or_default(),
            self.details_hash.as_deref().unwrap_or_default(),
        ];
        hash_fields(&self.previous, &fields, &self.data)
    }

    /// What a seal on this event signs.
    pub(super) fn sealing(&self, first: i64, whole: bool, at: &str) -> String {
        let (last, hash) = (self.id, hex::encode(self.hash));
        format!("{EXPORT_SEAL}\n{first}\n{last}\n{hash}\n{whole}\n{at}\n")
    }
}

impl Details {
    /// The salted hash that the chain holds of them.
    pub fn hash(&self) -> Digest {
        hash_fields(&self.salt, &[], &self.values)
    }
}

/// SHA-256 over the lead, the fields, and the pairs in the order of their names, each of them
/// behind its length.
pub(super) fn hash_fields(
    lead: &[u8],
    fields: &[&str],
    pairs: &BTreeMap<impl AsRef<str>, String>,
) -> Digest {
    let pairs = pairs.iter().flat_map(|(name, value)| [name.as_ref(), value.as_str()]);
    let texts = fields.iter().copied().chain(pairs).map(str::as_bytes);
    let mut hashed = Vec::with_capacity(512);
    for part in std::iter::once(lead).chain(texts) {
        hashed.extend((part.len() as u32).to_be_bytes());
        hashed.extend(part);
    }
    sha256(&hashed)
}

/// Null is hashed as the empty text, so that text may not stand in for it.
fn null_or_filled<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    match Option::<String>::deserialize(from)? {
        Some(text) if text.is_empty() => Err(D::Error::custom("an empty text stands for null")),
        other => Ok(other),
    }
}

/// With a name given twice, the reader could see one value while the other was hashed.
fn each_name_once<'de, D>(from: D) -> Result<BTreeMap<String, String>, D::Error>
where
    D: Deserializer<'de>,
{
    struct Pairs;

    impl<'de> Visitor<'de> for Pairs {
        type Value = BTreeMap<String, String>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object of texts")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let mut pairs = BTreeMap::new();
            while let Some((name, value)) = map.next_entry()? {
                if pairs.insert(name, value).is_some() {
                    return Err(A::Error::custom("a name stands twice"));
                }
            }
            Ok(pairs)
        }
    }

    from.deserialize_map(Pairs)
}
