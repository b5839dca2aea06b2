//! A party's keys: one kind for each way in which it proves itself. A replaced key lasts a while
//! beside its successor, so that the party can change over without a pause.

use std::time::Duration;

use cardpass_protocol::secret::random;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, named, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::{Digest, sha256};
use zeroize::Zeroizing;

use super::{Party, PartyError, select_parties};
use crate::audit::{Change, Event, Kind};
use crate::ids::PartyId;
use crate::state::Connection;
use crate::token::Token;

/// Leads every key but RADIUS's, so that secret scanners and people can tell what it is.
const PREFIX: &str = "cardpass_";
/// The longest that a replaced key can be kept.
pub const MAX_OVERLAP_HOURS: u32 = 24 * 90;

named! {
    /// What a key opens.
    pub enum KeyKind {
        /// The API, and OpenID Connect as the client's secret.
        Api = "api",
        Radius = "radius",
        /// It stands in a URL, where proxies may log it, so it opens that door alone.
        Privacyidea = "privacyidea",
    }
}

/// A key that a caller shows.
#[derive(Debug, Clone)]
pub struct Key(Token);

/// A new key, to be handed to the party.
#[allow(missing_docs)]
pub struct Issued {
    pub kind: KeyKind,
    pub key: Zeroizing<String>,
}

/// What is known of a key that works.
#[derive(Debug, Clone, serde::Serialize)]
#[allow(missing_docs)]
pub struct Live {
    pub kind: KeyKind,
    pub added_at: Time,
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
            KeyKind::Privacyidea => (
                "privacyidea_url",
                format!("{}/privacyidea/{}", conn.settings().issuer.url, *self.key),
            ),
        }
    }
}

impl Party {
    /// The kinds of key that its rules call for.
    fn key_kinds(&self) -> Vec<KeyKind> {
        let has_url = self.rules.privacyidea.is_some() && !self.rules.is_keyless;
        let kinds = [
            (KeyKind::Api, true),
            (KeyKind::Radius, self.rules.radius.is_some()),
            (KeyKind::Privacyidea, has_url),
        ];
        kinds.into_iter().filter_map(|(kind, is_needed)| is_needed.then_some(kind)).collect()
    }
}

/// Makes the keys that a party lacks, and removes those of doors that are closed to it.
pub(super) async fn follow(change: &mut Change, party: &Party) -> Result<Vec<Issued>> {
    let (present, needed, mut issued) =
        (live(change, party.id).await?, party.key_kinds(), Vec::new());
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
    let (party, mut issued) = (super::lock(change, id).await?, Vec::new());
    let end = change.now() + overlap.min(Duration::from_hours(MAX_OVERLAP_HOURS.into()));
    for kind in party.key_kinds().into_iter().filter(|&kind| only.is_none_or(|only| only == kind)) {
        end_by(change, id, kind, end).await?;
        issued.push(issue(change, id, kind, Some(end)).await?);
    }
    sql("DELETE FROM party_key WHERE ends_at <= $1").bind(change.now()).run(change).await?;
    Ok(issued)
}

/// Has a party's keys of a kind end by then, and says whether any would have lasted longer.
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
    let (key, digest, sealed) = if kind == KeyKind::Radius {
        // 128 bits in 32 characters, which is the most that some devices take.
        let key = hex::encode(random::<16>());
        let (digest, sealed) =
            (sha256(key.as_bytes()), change.vault().seal(associated_data(party), key.as_bytes()));
        (key, digest, Some(sealed))
    } else {
        let token = Token::generate();
        (format!("{PREFIX}{}", token.expose()), token.digest(), None)
    };
    let insert = sql(
        "INSERT INTO party_key (digest, party, kind, sealed_key, added_at) VALUES ($1, $2, $3, $4, $5)",
    );
    insert.bind(digest).bind(party).bind(kind).bind(sealed).bind(change.now()).run(change).await?;
    let event = Event::new(Kind::PartyKeyIssued).with("party", party).with("kind", kind);
    change.record(older_end.into_iter().fold(event, |event, end| event.with("older_end", end)));
    Ok(Issued { kind, key: key.into() })
}

/// A party's keys that work, oldest first.
pub async fn live(conn: &mut Connection, party: PartyId) -> Result<Vec<Live>> {
    let select = sql("SELECT kind, added_at, ends_at FROM party_key
                      WHERE party = $1 AND (ends_at IS NULL OR ends_at > $2) ORDER BY kind, ends_at IS NULL, added_at");
    let rows = select.bind(party).bind(conn.now()).all(conn).await?.into_iter();
    rows.map(|mut row| Ok(Live { kind: row.take()?, added_at: row.take()?, ends_at: row.maybe()? }))
        .collect()
}

/// The party that a key belongs to, even if it is disabled.
pub async fn holder(conn: &mut Connection, kind: KeyKind, key: &Key) -> Result<Option<Party>> {
    let select = select_parties!(
        "WHERE id = (SELECT party FROM party_key
         WHERE digest = $1 AND kind = $2 AND (ends_at IS NULL OR ends_at > $3))"
    );
    select
        .bind(key.digest())
        .bind(kind)
        .bind(conn.now())
        .one(conn)
        .await?
        .map(Party::read)
        .transpose()
}

/// The RADIUS secrets that work, each with its party's id.
pub async fn radius_secrets(conn: &mut Connection) -> Result<Vec<(PartyId, Zeroizing<Vec<u8>>)>> {
    let select = sql(
        "SELECT party, sealed_key FROM party_key WHERE kind = $1 AND (ends_at IS NULL OR ends_at > $2)",
    );
    let rows = select.bind(KeyKind::Radius).bind(conn.now()).all(conn).await?.into_iter();
    rows.map(|mut row| {
        let party = row.take()?;
        Ok((party, conn.vault().unseal(associated_data(party), &row.take::<Vec<u8>>()?)?))
    })
    .collect()
}

fn associated_data(party: PartyId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::RadiusSecret, row: party.0, person: 0 }
}
