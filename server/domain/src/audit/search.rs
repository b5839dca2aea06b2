//! Finding the events that match a filter, a page at a time.

use std::ops::RangeInclusive;

use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::kind::Kind;
use super::line::Entry;
use super::stored;
use crate::ids::{PartyId, PersonId};
use crate::people::unit::Scope;
use crate::state::Connection;

/// Only the person has an index, so one page looks at no more than this many other events.
const WINDOW: i64 = 500_000;

/// What events must have in common. A field that is `None` restricts nothing.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    /// Whom they are about.
    pub person: Option<PersonId>,
    /// Who caused them, as an [`Actor`](super::Actor) prints.
    pub actor: Option<String>,
    /// The relying party that caused them, or that they name.
    pub party: Option<PartyId>,
    /// Their kind.
    pub kind: Option<Kind>,
    /// They happened at this time or later.
    pub since: Option<Time>,
    /// They happened before this time.
    pub until: Option<Time>,
}

/// Where a page begins, and which way it goes.
#[derive(Debug, Clone, Copy)]
pub enum Cursor {
    /// The events with a higher id, oldest first.
    After(i64),
    /// The events with a lower id, newest first.
    Before(i64),
}

/// One page. It can be short, or empty, although more events follow.
#[derive(Debug)]
pub struct Found {
    /// The events.
    pub entries: Vec<Entry>,
    /// Where the next page begins. After the newest event, it finds those that come later.
    pub next: Cursor,
    /// Whether the log has more events that may match.
    pub has_more: bool,
}

impl Cursor {
    /// The event that it lies beside.
    pub fn id(self) -> i64 {
        match self {
            Self::After(id) | Self::Before(id) => id,
        }
    }
}

/// The statement for a page. `$ids` limits the events that are looked at.
macro_rules! select_events {
    ($ids:expr, $order:literal) => {
        sql(concat!(
            "SELECT e.id, e.at, e.kind, e.actor, e.person, e.data, e.details_hash, e.hash,
                    coalesce(d.salt, a.salt) AS salt, coalesce(d.details, a.details) AS details,
                    coalesce((SELECT hash FROM audit_event WHERE id = e.id - 1),
                             (SELECT hash FROM audit_start WHERE event = e.id - 1)) AS previous
             FROM audit_event e LEFT JOIN audit_details d ON d.event = e.id
             LEFT JOIN audit_address a ON a.event = e.id
             WHERE ",
            $ids,
            " AND ($3 IS NULL OR e.person = $3) AND ($4 IS NULL OR e.actor = $4)
                 AND ($5 IS NULL OR e.actor = 'party:' || $5
                      OR e.data LIKE '%\"party\":\"' || $5 || '\"%')
                 AND ($6 IS NULL OR e.kind = $6)
                 AND ($7 IS NULL OR e.at >= $7) AND ($8 IS NULL OR e.at < $8)
                 AND ($9 = ' / ' OR EXISTS (SELECT 1 FROM person p JOIN unit u ON u.id = p.unit
                     WHERE p.id = e.person AND EXISTS (SELECT 1 FROM unit top
                         WHERE $9 LIKE '% ' || top.path || ' %' AND u.path LIKE top.path || '%')))
             ORDER BY e.id ",
            $order,
            " LIMIT $10"
        ))
    };
}

macro_rules! all_ids {
    () => {
        "e.id >= $1 AND e.id <= $2"
    };
}

/// Accepted codes are not in the index by person. Each points to the same phone's previous one.
macro_rules! ids_of_person {
    () => {
        "e.id IN (
            WITH RECURSIVE line (id, earlier) AS (
                SELECT id, earlier FROM audit_event WHERE id IN (
                    SELECT last_use FROM seed WHERE person = $3
                    UNION SELECT last_use FROM credential WHERE person = $3)
                UNION SELECT o.id, o.earlier FROM line
                JOIN audit_event o ON o.id = line.earlier AND o.id < line.id)
            SELECT id FROM line WHERE id >= $1 AND id <= $2
            UNION SELECT id FROM audit_event
            WHERE person = $3 AND kind <> 'code_accepted' AND id >= $1 AND id <= $2)"
    };
}

/// Up to `limit` events that match. A scope short of the whole issuer has only the events about
/// the people in it.
pub async fn find(
    conn: &mut Connection,
    scope: &Scope,
    filter: &Filter,
    cursor: Cursor,
    limit: u32,
) -> Result<Found> {
    let candidates = candidates(conn, filter).await?;
    let (mut low, mut high) = candidates.clone().into_inner();
    let registered = sql("SELECT 1 FROM person WHERE id = $1").bind(filter.person);
    let is_indexed = registered.one(conn).await?.is_some();
    let window = if is_indexed { i64::MAX } else { WINDOW };
    match cursor {
        Cursor::After(id) => {
            low = low.max(id.saturating_add(1));
            high = high.min(low.saturating_add(window));
        }
        Cursor::Before(id) => {
            high = high.min(id.saturating_sub(1));
            low = low.max(high.saturating_sub(window));
        }
    }

    let select = match (is_indexed, cursor) {
        (true, Cursor::After(_)) => select_events!(ids_of_person!(), "ASC"),
        (true, Cursor::Before(_)) => select_events!(ids_of_person!(), "DESC"),
        (false, Cursor::After(_)) => select_events!(all_ids!(), "ASC"),
        (false, Cursor::Before(_)) => select_events!(all_ids!(), "DESC"),
    };
    let select = select
        .bind(low)
        .bind(high)
        .bind(filter.person)
        .bind(filter.actor.as_deref())
        .bind(filter.party.map(|party| party.to_string()))
        .bind(filter.kind.map(Kind::name))
        .bind(filter.since)
        .bind(filter.until)
        .bind(scope.paths())
        .bind(limit + 1);
    let mut entries = Vec::new();
    for row in select.all(conn).await? {
        let previous = row.optional("previous")?.unwrap_or_default();
        entries.push(Entry { previous, ..stored::read_entry(row)? });
    }

    let is_full = entries.len() > limit as usize;
    entries.truncate(limit as usize);
    let last = entries.last().map(|entry| entry.id).filter(|_| is_full);
    let (next, has_more) = match cursor {
        Cursor::After(id) => {
            (Cursor::After(last.unwrap_or(high.max(id))), high < *candidates.end())
        }
        Cursor::Before(_) => (Cursor::Before(last.unwrap_or(low)), low > *candidates.start()),
    };
    Ok(Found { entries, next, has_more: is_full || has_more })
}

/// The ids among which the filter's times lie.
async fn candidates(conn: &mut Connection, filter: &Filter) -> Result<RangeInclusive<i64>> {
    let head = stored::head(conn).await?.id;
    let first = match filter.since {
        Some(time) => stored::first_since(conn, time).await?,
        None => stored::last_pruned(conn).await?.id + 1,
    };
    // A code's event has the time of its request, so times can be slightly out of order.
    let last = match filter.until {
        Some(time) => stored::first_since(conn, time + std::time::Duration::from_hours(1)).await?,
        None => head,
    };
    Ok(first..=last.min(head))
}
