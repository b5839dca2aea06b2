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
pub struct Entry {
    /// Its number. Events are numbered from 1, without gaps.
    pub id: i64,
    /// When it happened.
    pub at: String,
    /// The name of its [`Kind`](super::Kind).
    pub kind: String,
    /// Who caused it, as an [`Actor`](super::Actor) prints.
    pub actor: String,
    /// The id of the person whom it concerns.
    #[serde(deserialize_with = "null_or_filled")]
    pub person: Option<String>,
    /// Its facts, none of which is personal.
    #[serde(deserialize_with = "each_name_once")]
    pub data: BTreeMap<String, String>,
    /// The salted hash of its personal details, if it ever had any.
    #[serde(deserialize_with = "null_or_filled")]
    pub details_hash: Option<String>,
    /// The hash of the event before it.
    #[serde(with = "hex")]
    pub previous: Digest,
    /// The hash over all the fields above.
    #[serde(with = "hex")]
    pub hash: Digest,
    /// Its personal details, unless they were erased or left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub details: Option<Details>,
    /// The checkpoint that was signed at this event.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checkpoint: Option<Signed>,
    /// The seal, on the last event of an export.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seal: Option<Seal>,
}

/// A point in the chain: an event's id and its hash.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Link {
    pub(super) id: i64,
    pub(super) hash: Digest,
}

/// An event's personal details.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Details {
    /// Random bytes that keep erased details from being guessed from their hash.
    #[serde(with = "hex")]
    pub salt: Vec<u8>,
    /// The details, by name.
    #[serde(deserialize_with = "each_name_once")]
    pub values: BTreeMap<String, String>,
}

/// What a checkpoint adds to its event.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signed {
    /// When the checkpoint was signed.
    pub at: String,
    /// The signature over that time and the event's id and hash.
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
    /// The signature over the fields above and the event's id and hash.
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

    pub(super) fn link(&self) -> Link {
        Link { id: self.id, hash: self.hash }
    }

    /// The event that this one claims to follow.
    pub(super) fn previous_link(&self) -> Link {
        Link { id: self.id - 1, hash: self.previous }
    }

    /// The text that a seal on this event signs.
    pub(super) fn seal_statement(&self, first: i64, whole: bool, at: &str) -> String {
        let last = self.id;
        let hash = hex::encode(self.hash);
        format!("{EXPORT_SEAL}\n{first}\n{last}\n{hash}\n{whole}\n{at}\n")
    }
}

impl Details {
    /// The salted hash that the chain holds of them.
    pub fn hash(&self) -> Digest {
        hash_fields(&self.salt, &[], &self.values)
    }
}

/// SHA-256 over the prefix, the fields, and the pairs in the order of their names. Each part is
/// preceded by its length.
pub(super) fn hash_fields(
    prefix: &[u8],
    fields: &[&str],
    pairs: &BTreeMap<impl AsRef<str>, String>,
) -> Digest {
    let pairs = pairs.iter().flat_map(|(name, value)| [name.as_ref(), value.as_str()]);
    let texts = fields.iter().copied().chain(pairs).map(str::as_bytes);
    let mut hashed = Vec::with_capacity(512);
    for part in std::iter::once(prefix).chain(texts) {
        hashed.extend((part.len() as u32).to_be_bytes());
        hashed.extend(part);
    }
    sha256(&hashed)
}

/// Refuses an empty text, because it has the same hash as null.
fn null_or_filled<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    match Option::<String>::deserialize(from)? {
        Some(text) if text.is_empty() => Err(D::Error::custom("an empty text stands for null")),
        other => Ok(other),
    }
}

/// Refuses a name that occurs twice, since a reader could see one value while the other was hashed.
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
