//! Reading the stored chain: its events, and where it begins and ends.

use std::collections::BTreeMap;

use cardpass_store::{InternalError, Result, Row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::line::{Details, Entry, Link};
use crate::ids::PersonId;
use crate::state::Connection;

/// Up to `limit` events, in order, from the id `first` on.
pub async fn entries(conn: &mut Connection, first: i64, limit: u32) -> Result<Vec<Entry>> {
    let select =
        sql("SELECT e.id, e.at, e.kind, e.actor, e.person, e.data, e.details_hash, e.hash,
                             coalesce(d.salt, a.salt) AS salt,
                             coalesce(d.details, a.details) AS details
                      FROM audit_event e LEFT JOIN audit_details d ON d.event = e.id
                      LEFT JOIN audit_address a ON a.event = e.id
                      WHERE e.id >= $1 ORDER BY e.id LIMIT $2");
    let rows = select.bind(first).bind(limit).all(conn).await?;
    let mut entries = rows.into_iter().map(read_entry).collect::<Result<Vec<_>>>()?;
    let Some(first_entry) = entries.first() else { return Ok(entries) };
    let mut previous = hash_of(conn, first_entry.id - 1).await?.unwrap_or_default();
    for entry in &mut entries {
        entry.previous = previous;
        previous = entry.hash;
    }
    Ok(entries)
}

/// The id and the time of the last event.
pub async fn last(conn: &mut Connection) -> Result<(i64, Time)> {
    let row = sql("SELECT id, at FROM audit_event ORDER BY id DESC LIMIT 1").one(conn).await?;
    let row = row.ok_or(InternalError::Damaged("audit log"))?;
    Ok((row.get("id")?, row.get("at")?))
}

/// The last event, even if it has been pruned.
pub(super) async fn head(conn: &mut Connection) -> Result<Link> {
    match sql("SELECT id, hash FROM audit_event ORDER BY id DESC LIMIT 1").one(conn).await? {
        Some(row) => Ok(Link { id: row.get("id")?, hash: row.get("hash")? }),
        None => last_pruned(conn).await,
    }
}

/// The last event that was pruned. Until one is, the id and the hash are zero.
pub(super) async fn last_pruned(conn: &mut Connection) -> Result<Link> {
    let row = sql("SELECT event, hash FROM audit_start").one(conn).await?;
    let row = row.ok_or(InternalError::Damaged("start of the audit log"))?;
    Ok(Link { id: row.get("event")?, hash: row.optional("hash")?.unwrap_or_default() })
}

/// The hash of a stored event, or of the last that was pruned.
pub(super) async fn hash_of(conn: &mut Connection, id: i64) -> Result<Option<Digest>> {
    let select = sql("SELECT hash FROM audit_event WHERE id = $1
                      UNION ALL SELECT hash FROM audit_start WHERE event = $1");
    select.bind(id).value(conn).await
}

/// The id of the first event dated `time` or later, or else the id that the next event will get.
/// Dates written during a clock jump that was corrected before `time` do not count.
pub(super) async fn first_since(conn: &mut Connection, time: Time) -> Result<i64> {
    let next = head(conn).await?.id + 1;
    // Events have no index by time, so the checkpoints narrow the search.
    let select = sql("SELECT id FROM audit_event WHERE at >= $1
                      AND id > (SELECT coalesce(max(event), 0) FROM audit_checkpoint WHERE latest < $1)
                      ORDER BY id LIMIT 1");
    Ok(select.bind(time).value(conn).await?.unwrap_or(next))
}

/// A damaged value is passed on and is no error, so that a check can name the event.
pub(super) fn read_entry(row: Row) -> Result<Entry> {
    let details = match row.optional("salt")? {
        Some(salt) => Some(Details { salt, values: read_pairs(row.get("details")?) }),
        None => None,
    };
    Ok(Entry {
        id: row.get("id")?,
        at: row.get::<Time>("at")?.to_string(),
        kind: row.get("kind")?,
        actor: row.get("actor")?,
        person: row.optional::<PersonId>("person")?.map(|person| person.to_string()),
        data: read_pairs(row.get("data")?),
        details_hash: row.optional::<Vec<u8>>("details_hash")?.map(hex::encode),
        previous: Digest::default(),
        hash: row.get::<Vec<u8>>("hash")?.try_into().unwrap_or_default(),
        details,
        checkpoint: None,
        seal: None,
    })
}

fn read_pairs(json: String) -> BTreeMap<String, String> {
    serde_json::from_str(&json).unwrap_or_else(|_| [("unreadable".to_owned(), json)].into())
}
