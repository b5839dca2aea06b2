//! The events about one person, newest first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;
use serde::Serialize;

use super::kind::Kind;
use crate::ids::PersonId;
use crate::state::Connection;

/// A recorded event, without its hashes.
#[derive(Debug, Clone, Serialize)]
pub struct PastEvent {
    /// Its number in the log.
    pub id: i64,
    /// When it happened.
    pub at: Time,
    /// The name of its [`Kind`].
    pub kind: String,
    /// Who caused it, as an [`Actor`](super::Actor) prints.
    pub actor: String,
    /// The facts that are part of the chain.
    pub data: BTreeMap<String, String>,
    /// The personal details, unless they were erased.
    pub details: BTreeMap<String, String>,
}

/// Which of a person's events to read.
#[derive(Debug, Clone, Copy)]
pub struct Page<'a> {
    /// Only events of these kinds. Accepted codes are always included.
    pub kinds: &'a [Kind],
    /// Only events with a lower id.
    pub before: i64,
    /// The most events to return.
    pub limit: u32,
}

/// A page of a person's events. `last_uses` has, for each of their credentials, the id of the
/// event of its last accepted code.
pub async fn read(
    conn: &mut Connection,
    person: PersonId,
    last_uses: &[i64],
    page: Page<'_>,
) -> Result<Vec<PastEvent>> {
    let mut rows = indexed_events(conn, person, page).await?;
    for &last_use in last_uses {
        rows.extend(accepted_codes(conn, person, last_use, page).await?);
    }
    let mut events = rows.into_iter().map(PastEvent::read).collect::<Result<Vec<_>>>()?;
    events.sort_by_key(|event| Reverse(event.id));
    events.truncate(page.limit as usize);
    Ok(events)
}

/// The index by person has every kind of event except accepted codes.
async fn indexed_events(
    conn: &mut Connection,
    person: PersonId,
    page: Page<'_>,
) -> Result<Vec<Row>> {
    let kinds: String = page.kinds.iter().map(|kind| format!(" {} ", kind.name())).collect();
    let select = sql("SELECT e.id, e.at, e.kind, e.actor, e.data,
                             coalesce(d.details, a.details, '{}') AS details
                      FROM audit_event e LEFT JOIN audit_details d ON d.event = e.id
                      LEFT JOIN audit_address a ON a.event = e.id
                      WHERE e.person = $1 AND e.kind <> 'code_accepted' AND e.id < $2
                        AND $4 LIKE '% ' || e.kind || ' %'
                      ORDER BY e.id DESC LIMIT $3");
    select.bind(person).bind(page.before).bind(page.limit).bind(kinds).all(conn).await
}

/// Each accepted code points to the same credential's previous one, so this walks back from the last.
async fn accepted_codes(
    conn: &mut Connection,
    person: PersonId,
    last_use: i64,
    page: Page<'_>,
) -> Result<Vec<Row>> {
    let select = sql("WITH RECURSIVE line (id, earlier) AS (
                          SELECT id, earlier FROM audit_event WHERE id = $4
                          UNION ALL SELECT e.id, e.earlier FROM line
                          JOIN audit_event e ON e.id = line.earlier AND e.id < line.id)
                      SELECT e.id AS id, e.at, e.kind, e.actor, e.data,
                             coalesce(d.details, a.details, '{}') AS details
                      FROM (SELECT id FROM line WHERE id < $2 LIMIT $3) found
                      CROSS JOIN audit_event e LEFT JOIN audit_details d ON d.event = e.id
                      LEFT JOIN audit_address a ON a.event = e.id
                      WHERE e.id = found.id AND e.person = $1");
    select.bind(person).bind(page.before).bind(page.limit).bind(last_use).all(conn).await
}

impl PastEvent {
    fn read(row: Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            at: row.get("at")?,
            kind: row.get("kind")?,
            actor: row.get("actor")?,
            data: row.get_json("data", "audit event")?,
            details: row.get_json("details", "audit event")?,
        })
    }
}
