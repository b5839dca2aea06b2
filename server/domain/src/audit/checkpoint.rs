//! Signed statements of where the chain stood. Whoever holds one can tell if the log up to it is
//! later changed or cut off.

use cardpass_store::encryption::labels::CHECKPOINT;
use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use serde::{Deserialize, Serialize};

use super::key::{PublicKey, Signature};
use super::kind::Kind;
use super::line::Link;
use super::stored;
use crate::state::{AppState, Connection};

/// At the time `at`, the last event had this id and this hash.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Checkpoint {
    /// The id of the last event.
    pub event: i64,
    /// That event's hash.
    #[serde(with = "hex")]
    pub hash: Digest,
    /// When the checkpoint was signed.
    pub at: String,
    /// The installation's signature over the other three fields.
    #[serde(with = "hex")]
    pub signature: Signature,
}

impl Checkpoint {
    /// Signs the end of the chain, unless that is signed already, and returns the checkpoint once
    /// it is stored.
    pub async fn make(app: &AppState) -> Result<Self> {
        let Link { id: event, hash } = stored::head(&mut app.read()).await?;
        if let Some(newest) = Self::newest(&mut app.read()).await?
            && newest.event == event
        {
            return Ok(newest);
        }
        let latest = latest_time(&mut app.read(), event).await?;
        let mut conn = app.write().await?;
        let at = conn.now().to_string();
        let signature = conn.vault().sign(&statement(event, &hash, &at));
        let insert = sql("INSERT INTO audit_checkpoint (event, hash, at, signature, latest)
                          VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING");
        let insert = insert.bind(event).bind(hash).bind(conn.now()).bind(&signature[..]);
        insert.bind(latest).run(&mut conn).await?;
        conn.commit().await?;
        Ok(Self { event, hash, at, signature })
    }

    /// The stored checkpoint of the latest event.
    pub async fn newest(conn: &mut Connection) -> Result<Option<Self>> {
        let select = sql("SELECT event, hash, at, signature FROM audit_checkpoint
                          ORDER BY event DESC LIMIT 1");
        select.one(conn).await?.map(Self::read).transpose()
    }

    pub(super) async fn between(conn: &mut Connection, first: i64, last: i64) -> Result<Vec<Self>> {
        let select = sql("SELECT event, hash, at, signature FROM audit_checkpoint
                          WHERE event >= $1 AND event <= $2");
        let rows = select.bind(first).bind(last).all(conn).await?;
        rows.into_iter().map(Self::read).collect()
    }

    /// Whether the key made its signature.
    pub fn is_signed_by(&self, key: &PublicKey) -> bool {
        key.verifies(&self.signature, &statement(self.event, &self.hash, &self.at))
    }

    fn read(row: Row) -> Result<Self> {
        Ok(Self {
            event: row.get("event")?,
            hash: row.get("hash")?,
            at: row.get::<Time>("at")?.to_string(),
            signature: row.get("signature")?,
        })
    }
}

/// The latest date among the events up to this one, leaving out those from before the last
/// correction of a clock jump. It is read from the events, since the signer's clock may be wrong.
async fn latest_time(conn: &mut Connection, event: i64) -> Result<Time> {
    // The previous checkpoint sums up the events that it covers.
    let mut after: i64 = 0;
    let mut latest = Time(i64::MIN);
    let previous = sql("SELECT event, latest FROM audit_checkpoint WHERE event <= $1
                        ORDER BY event DESC LIMIT 1");
    if let Some(row) = previous.bind(event).one(conn).await? {
        after = row.get("event")?;
        latest = row.get("latest")?;
    }

    let correction =
        sql("SELECT max(id) FROM audit_event WHERE id > $1 AND id <= $2 AND kind = $3");
    let correction = correction.bind(after).bind(event).bind(Kind::ClockReturned.name());
    if let Some(id) = correction.value::<i64>(conn).await? {
        after = id - 1;
        latest = Time(i64::MIN);
    }

    let select = sql("SELECT max(at) FROM audit_event WHERE id > $1 AND id <= $2");
    let latest_since = select.bind(after).bind(event).value::<Time>(conn).await?;
    Ok(latest_since.map_or(latest, |time| latest.max(time)))
}

/// The text that a checkpoint signs.
fn statement(event: i64, hash: &Digest, at: &str) -> String {
    format!("{CHECKPOINT}\n{event}\n{}\n{at}\n", hex::encode(hash))
}
