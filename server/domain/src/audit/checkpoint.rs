//! Signed statements of where the chain stood. Whoever holds one can tell if the log up to it is
//! later changed or cut off.

use cardpass_store::encryption::labels::CHECKPOINT;
use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use serde::{Deserialize, Serialize};

use super::chain;
use super::event::Kind;
use super::key::{PublicKey, Signature};
use crate::state::{AppState, Connection};

/// At the time `at`, the last event had this id and this hash.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Checkpoint {
    pub event: i64,
    #[serde(with = "hex")]
    pub hash: Digest,
    pub at: String,
    #[serde(with = "hex")]
    pub signature: Signature,
}

impl Checkpoint {
    /// Signs the end of the chain, unless that is signed already, and returns the checkpoint once
    /// it is stored.
    pub async fn make(app: &AppState) -> Result<Self> {
        let (event, hash) = chain::head(&mut app.read()).await?;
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
        select.bind(first).bind(last).all(conn).await?.into_iter().map(Self::read).collect()
    }

    /// Whether the key made its signature.
    pub fn is_signed_by(&self, key: &PublicKey) -> bool {
        key.made(&self.signature, &statement(self.event, &self.hash, &self.at))
    }

    fn read(mut row: Row) -> Result<Self> {
        Ok(Self {
            event: row.take()?,
            hash: row.take()?,
            at: row.take::<Time>()?.to_string(),
            signature: row.take()?,
        })
    }
}

/// Of all events up to this one, since the clock last returned from a leap. It is read from them,
/// since the signer's clock may be wrong.
async fn latest_time(conn: &mut Connection, event: i64) -> Result<Time> {
    let earlier = sql("SELECT event, latest FROM audit_checkpoint WHERE event <= $1
                       ORDER BY event DESC LIMIT 1");
    let (after, latest): (i64, Time) = match earlier.bind(event).one(conn).await? {
        Some(mut row) => (row.take()?, row.take()?),
        None => (0, Time(i64::MIN)),
    };
    let returned = sql("SELECT max(id) FROM audit_event WHERE id > $1 AND id <= $2 AND kind = $3");
    let returned = returned.bind(after).bind(event).bind(Kind::ClockReturned.name());
    let (after, latest) = match returned.value::<i64>(conn).await? {
        Some(id) => (id - 1, Time(i64::MIN)),
        None => (after, latest),
    };
    let since = sql("SELECT max(at) FROM audit_event WHERE id > $1 AND id <= $2");
    Ok(since.bind(after).bind(event).value(conn).await?.map_or(latest, |it| latest.max(it)))
}

fn statement(event: i64, hash: &Digest, at: &str) -> String {
    format!("{CHECKPOINT}\n{event}\n{}\n{at}\n", hex::encode(hash))
}
