//! The events about one person, newest first.

use std::collections::BTreeMap;

use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;
use serde::Serialize;

use super::event::Kind;
use crate::ids::PersonId;
use crate::state::Connection;

/// An event, without its place in the chain.
#[derive(Debug, Clone, Serialize)]
#[allow(missing_docs)]
pub struct PastEvent {
    pub id: i64,
    pub at: Time,
    pub kind: String,
    pub actor: String,
    pub data: BTreeMap<String, String>,
    pub details: BTreeMap<String, String>,
}

/// Which of a person's events to read.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Page<'a> {
    pub kinds: &'a [Kind],
    /// Only those with a lower id.
    pub before: i64,
    pub limit: u32,
}

/// Accepted codes are always among them, and are found from `last_uses`, the last of each line.
pub async fn read(
    conn: &mut Connection,
    person: PersonId,
    last_uses: &[i64],
    page: Page<'_>,
) -> Result<Vec<PastEvent>> {
    let kinds = String::from_iter(page.kinds.iter().map(|kind| format!(" {} ", kind.name())));
    let select =
        sql("SELECT e.id, e.at, e.kind, e.actor, e.data, coalesce(d.details, a.details, '{}')
                      FROM audit_event e LEFT JOIN audit_details d ON d.event = e.id
                      LEFT JOIN audit_address a ON a.event = e.id
                      WHERE e.person = $1 AND e.kind <> 'code_accepted' AND e.id < $2
                        AND $4 LIKE '% ' || e.kind || ' %'
                      ORDER BY e.id DESC LIMIT $3");
    let mut rows =
        select.bind(person).bind(page.before).bind(page.limit).bind(kinds).all(conn).await?;
    for &last in last_uses {
        let select = sql("WITH RECURSIVE line (id, earlier) AS (
                              SELECT id, earlier FROM audit_event WHERE id = $4
                              UNION ALL SELECT e.id, e.earlier FROM line
                              JOIN audit_event e ON e.id = line.earlier AND e.id < line.id)
                          SELECT e.id, e.at, e.kind, e.actor, e.data, coalesce(d.details, a.details, '{}')
                          FROM (SELECT id FROM line WHERE id < $2 LIMIT $3) found
                          CROSS JOIN audit_event e LEFT JOIN audit_details d ON d.event = e.id
                          LEFT JOIN audit_address a ON a.event = e.id
                          WHERE e.id = found.id AND e.person = $1");
        rows.extend(
            select.bind(person).bind(page.before).bind(page.limit).bind(last).all(conn).await?,
        );
    }
    let mut found = rows.into_iter().map(happening).collect::<Result<Vec<_>>>()?;
    found.sort_by_key(|happening| std::cmp::Reverse(happening.id));
    found.truncate(page.limit as usize);
    Ok(found)
}

fn happening(mut row: Row) -> Result<PastEvent> {
    Ok(PastEvent {
        id: row.take()?,
        at: row.take()?,
        kind: row.take()?,
        actor: row.take()?,
        data: row.json("audit event")?,
        details: row.json("audit event")?,
    })
}
