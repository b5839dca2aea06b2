//! A party's keys: one kind for each way in which it proves itself. A replaced key lasts a while
//! beside its successor, so that the party can change over without a pause.

use std::time::Duration;

use cardpass_protocol::secret::random;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::{Time, days};
use cardpass_system::digest::{Digest, sha256};
use zeroize::Zeroizing;

use super::error::PartyError;

pub use super::key_kind::KeyKind;
use super::party::Party;
use super::stored;
use crate::audit::Change;
use crate::audit::restorable::PartyKeyIssued;
use crate::ids::PartyId;
use crate::state::Connection;
use crate::token::Token;

/// Begins every key except a RADIUS secret, so that secret scanners and people can tell what it is.
const PREFIX: &str = "cardpass_";
/// The longest that a replaced key can be kept.
pub const MAX_OVERLAP_HOURS: u32 = 24 * 90;

/// For how many days a key that has ended is still recognised, so that staff can be told of its use.
const RECOGNISED_DAYS: u32 = 90;

/// The party that a key was issued to.
pub struct Holder {
    /// The party, even if it is disabled.
    pub party: Party,
    /// Whether the key has been replaced, and no longer works.
    pub has_ended: bool,
}

/// A party's RADIUS secret.
pub struct RadiusSecret {
    /// Whose it is.
    pub party: PartyId,
    /// The shared secret.
    pub secret: Zeroizing<Vec<u8>>,
    /// Whether it has been replaced, and no longer works.
    pub has_ended: bool,
}

/// A key that a caller shows.
#[derive(Debug, Clone)]
pub struct Key(Token);

/// A new key, to be handed to the party.
pub struct Issued {
    /// What it opens.
    pub kind: KeyKind,
    /// The key as the party sends it.
    pub key: Zeroizing<String>,
}

/// What is known of a key that works.
#[derive(Debug, Clone, serde::Serialize)]
pub struct LiveKey {
    /// What it opens.
    pub kind: KeyKind,
    /// When it was issued.
    pub added_at: Time,
    /// When it stops working, if it has been replaced.
    pub ends_at: Option<Time>,
}

impl Key {
    /// `None` unless the text has a key's form.
    pub fn parse(text: &str) -> Option<Self> {
        Token::parse(text.strip_prefix(PREFIX)?).map(Self)
    }

    /// What the store keeps.
    pub fn digest(&self) -> Digest {
        self.0.digest()
    }
}

impl Issued {
    /// Its name where it is shown, and the text to show. privacyIDEA's plug-ins take a URL.
    pub fn shown(&self, conn: &Connection) -> (&'static str, String) {
        match self.kind {
            KeyKind::Api => ("key", self.key.to_string()),
            KeyKind::Radius => ("radius_secret", self.key.to_string()),
            KeyKind::Privacyidea => {
                let url = format!("{}/privacyidea/{}", conn.settings().issuer.url, *self.key);
                ("privacyidea_url", url)
            }
        }
    }
}

/// The kinds of key that a party's rules call for.
fn needed_kinds(party: &Party) -> Vec<KeyKind> {
    let mut kinds = vec![KeyKind::Api];
    if party.rules.radius.is_some() {
        kinds.push(KeyKind::Radius);
    }
    if party.rules.privacyidea.is_some() && !party.rules.is_keyless {
        kinds.push(KeyKind::Privacyidea);
    }
    kinds
}

/// Issues the keys that a party lacks, and removes those for protocols that it may not use.
pub(super) async fn match_rules(change: &mut Change, party: &Party) -> Result<Vec<Issued>> {
    let present = live(change, party.id).await?;
    let needed = needed_kinds(party);
    let mut issued = Vec::new();
    for &kind in KeyKind::ALL {
        if !needed.contains(&kind) {
            let delete = sql("DELETE FROM party_key WHERE party = $1 AND kind = $2");
            delete.bind(party.id).bind(kind).run(change).await?;
        } else if present.iter().all(|key| key.kind != kind) {
            issued.push(issue(change, party.id, kind, None).await?);
        }
    }
    Ok(issued)
}

/// Replaces a party's keys, or those of one kind. The older ones end after `overlap` at the latest.
pub async fn rotate(
    change: &mut Change,
    id: PartyId,
    only: Option<KeyKind>,
    overlap: Duration,
) -> Result<Vec<Issued>, PartyError> {
    let party = stored::lock(change, id).await?;
    let end = change.now() + overlap.min(Duration::from_hours(MAX_OVERLAP_HOURS.into()));
    let mut kinds = needed_kinds(&party);
    if let Some(only) = only {
        kinds.retain(|&kind| kind == only);
    }
    let mut issued = Vec::new();
    for kind in kinds {
        end_by(change, id, kind, end).await?;
        issued.push(issue(change, id, kind, Some(end)).await?);
    }
    let delete = sql("DELETE FROM party_key WHERE ends_at <= $1");
    delete.bind(change.now() - days(RECOGNISED_DAYS)).run(change).await?;
    Ok(issued)
}

/// Ends a party's keys of a kind at `end` at the latest, and says whether any would have lasted longer.
pub async fn end_by(change: &mut Change, id: PartyId, kind: KeyKind, end: Time) -> Result<bool> {
    let update = sql("UPDATE party_key SET ends_at = $3
                      WHERE party = $1 AND kind = $2 AND (ends_at IS NULL OR ends_at > $3)");
    Ok(update.bind(id).bind(kind).bind(end).run(change).await? > 0)
}

async fn issue(
    change: &mut Change,
    party: PartyId,
    kind: KeyKind,
    older_end: Option<Time>,
) -> Result<Issued> {
    let NewKey { key, digest, sealed } = match kind {
        KeyKind::Radius => NewKey::radius_secret(change, party),
        KeyKind::Api | KeyKind::Privacyidea => NewKey::bearer(),
    };
    let insert = sql(
        "INSERT INTO party_key (digest, party, kind, sealed_key, added_at) VALUES ($1, $2, $3, $4, $5)",
    );
    insert.bind(digest).bind(party).bind(kind).bind(sealed).bind(change.now()).run(change).await?;
    change.record(PartyKeyIssued { party, kind, older_end }.into());
    Ok(Issued { kind, key: key.into() })
}

/// A key that was just generated, with what the database keeps of it.
struct NewKey {
    key: String,
    digest: Digest,
    /// The key itself, encrypted. Only RADIUS needs that, to check its packets.
    sealed: Option<Vec<u8>>,
}

impl NewKey {
    fn bearer() -> Self {
        let token = Token::generate();
        Self { key: format!("{PREFIX}{}", token.expose()), digest: token.digest(), sealed: None }
    }

    fn radius_secret(conn: &Connection, party: PartyId) -> Self {
        // 128 bits in 32 characters, which is the most that some devices take.
        let key = hex::encode(random::<16>());
        let digest = sha256(key.as_bytes());
        let sealed = conn.vault().seal(associated_data(party), key.as_bytes());
        Self { key, digest, sealed: Some(sealed) }
    }
}

/// A party's keys that work, oldest first.
pub async fn live(conn: &mut Connection, party: PartyId) -> Result<Vec<LiveKey>> {
    let select = sql("SELECT kind, added_at, ends_at FROM party_key
                      WHERE party = $1 AND (ends_at IS NULL OR ends_at > $2)
                      ORDER BY kind, ends_at IS NULL, added_at");
    let rows = select.bind(party).bind(conn.now()).all(conn).await?;
    let read = |row: Row| {
        Ok(LiveKey {
            kind: row.get("kind")?,
            added_at: row.get("added_at")?,
            ends_at: row.optional("ends_at")?,
        })
    };
    rows.into_iter().map(read).collect()
}

/// The digests of a party's newest keys, which tell one rotation from the next.
pub async fn newest(conn: &mut Connection, party: PartyId) -> Result<Vec<Digest>> {
    let select =
        sql("SELECT digest FROM party_key WHERE party = $1 AND ends_at IS NULL ORDER BY kind");
    select.bind(party).values(conn).await
}

/// Whom a key was issued to.
pub async fn holder(conn: &mut Connection, kind: KeyKind, key: &Key) -> Result<Option<Holder>> {
    let select = sql("SELECT party, ends_at FROM party_key WHERE digest = $1 AND kind = $2");
    let Some(row) = select.bind(key.digest()).bind(kind).one(conn).await? else { return Ok(None) };
    let has_ended = has_ended(&row, conn)?;
    let party = stored::by_id(conn, row.get("party")?).await?;
    Ok(party.map(|party| Holder { party, has_ended }))
}

/// Every RADIUS secret.
pub async fn radius_secrets(conn: &mut Connection) -> Result<Vec<RadiusSecret>> {
    let select = sql("SELECT party, sealed_key, ends_at FROM party_key WHERE kind = $1");
    let mut secrets = Vec::new();
    for row in select.bind(KeyKind::Radius).all(conn).await? {
        let party = row.get("party")?;
        let sealed: Vec<u8> = row.get("sealed_key")?;
        let secret = conn.vault().unseal(associated_data(party), &sealed)?;
        secrets.push(RadiusSecret { party, secret, has_ended: has_ended(&row, conn)? });
    }
    Ok(secrets)
}

fn has_ended(key: &Row, conn: &Connection) -> Result<bool> {
    Ok(key.optional::<Time>("ends_at")?.is_some_and(|end| end <= conn.now()))
}

fn associated_data(party: PartyId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::RadiusSecret, row: party.0, person: 0 }
}
