//! Finding requests.

use std::collections::HashSet;
use std::fmt;

use cardpass_store::{BulkRows, Query, Result, Row, row, sql};
use cardpass_system::clock::Time;

use super::request::{Request, associated_data, reason_associated_data};
use crate::ids::{PersonId, RequestId};
use crate::people::listing::{Filter, bind_group, in_group};
use crate::people::unit::Scope;
use crate::state::Connection;

/// The last request of a page.
#[derive(Debug, Clone, Copy)]
pub struct Cursor {
    /// When it was filed or, in a list of decided requests, when it was decided.
    pub at: Time,
    /// Its id.
    pub id: RequestId,
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.at.0, self.id)
    }
}

impl Cursor {
    /// Reads one as it prints.
    pub fn parse(text: &str) -> Option<Self> {
        let (at, id) = text.split_once('-')?;
        Some(Self { at: Time(at.parse().ok()?), id: id.parse().ok()? })
    }
}

macro_rules! select_text {
    ($($rest:expr),*) => {
        concat!(
            "SELECT r.id, r.person, r.kind, r.state, r.sealed_data, r.filed_at, r.decided_at,
                    r.decided_by, r.sealed_reason FROM ",
            $($rest),*
        )
    };
}

macro_rules! select_requests {
    ($($rest:expr),*) => {
        sql(select_text!("request r ", $($rest),*))
    };
}

/// The request with this id.
pub async fn find(conn: &mut Connection, id: RequestId) -> Result<Option<Request>> {
    let row = select_requests!("WHERE r.id = $1").bind(id).one(conn).await?;
    row.map(|row| Request::read(row, conn)).transpose()
}

/// A person's requests, newest first.
pub async fn all(conn: &mut Connection, person: PersonId) -> Result<Vec<Request>> {
    let select = select_requests!(
        "WHERE r.person = $1
         ORDER BY r.filed_at DESC, r.decided_at IS NOT NULL, r.decided_at DESC, r.id"
    );
    select.bind(person).all(conn).await?.into_iter().map(|row| Request::read(row, conn)).collect()
}

/// The requests of these people that wait or are approved, in any order.
pub async fn of_all(conn: &mut Connection, people: &[PersonId]) -> Result<Vec<Request>> {
    let select = select_text!(
        "given CROSS JOIN request r WHERE r.person = wanted AND r.state IN ('filed', 'approved')"
    );
    let rows = BulkRows::new("wanted", people.iter().map(|&id| row![id])).run(select, conn).await?;
    rows.into_iter().map(|row| Request::read(row, conn)).collect()
}

/// Up to `limit` that await a decision, oldest first. Of `filter`, the unit and the source count.
pub async fn waiting(
    conn: &mut Connection,
    scope: &Scope,
    filter: &Filter,
    after: Option<Cursor>,
    limit: u32,
) -> Result<Vec<Request>> {
    let after = after.unwrap_or(Cursor { at: Time(0), id: RequestId(0) });
    let select = select_requests!(
        "CROSS JOIN person p WHERE p.id = r.person AND ",
        in_group!(),
        " AND r.state = 'filed' AND (r.filed_at, r.id) > ($6, $7) ORDER BY r.filed_at, r.id LIMIT $8"
    );
    read_page(bind_group(select, conn, scope, filter), after, limit, conn).await
}

/// Like [`waiting`], for those that were decided, the latest first.
pub async fn decided(
    conn: &mut Connection,
    scope: &Scope,
    filter: &Filter,
    before: Option<Cursor>,
    limit: u32,
) -> Result<Vec<Request>> {
    let before = before.unwrap_or(Cursor { at: Time(i64::MAX), id: RequestId(0) });
    let select = select_requests!(
        "CROSS JOIN person p WHERE p.id = r.person AND ",
        in_group!(),
        " AND r.decided_by IS NOT NULL AND (r.decided_at, r.id) < ($6, $7)
         ORDER BY r.decided_at DESC, r.id DESC LIMIT $8"
    );
    read_page(bind_group(select, conn, scope, filter), before, limit, conn).await
}

async fn read_page(
    select: Query,
    cursor: Cursor,
    limit: u32,
    conn: &mut Connection,
) -> Result<Vec<Request>> {
    let rows = select.bind(cursor.at).bind(cursor.id).bind(limit).all(conn).await?;
    rows.into_iter().map(|row| Request::read(row, conn)).collect()
}

/// How many requests [`waiting`] has in all.
pub async fn count_waiting(conn: &mut Connection, scope: &Scope, filter: &Filter) -> Result<u32> {
    let select = sql(concat!(
        "SELECT count(*) FROM request r CROSS JOIN person p
         WHERE r.state = 'filed' AND p.id = r.person AND ",
        in_group!()
    ));
    Ok(bind_group(select, conn, scope, filter).value(conn).await?.unwrap_or_default())
}

/// Whether the person may activate phones. One approval covers later ones.
pub async fn is_approved(conn: &mut Connection, person: PersonId) -> Result<bool> {
    let select = sql("SELECT id FROM request
                      WHERE person = $1 AND kind = 'credential' AND state = 'approved' LIMIT 1");
    Ok(select.bind(person).one(conn).await?.is_some())
}

/// Those of these people who have never asked for a credential, or only before a deletion.
pub async fn without_any(conn: &mut Connection, people: &[PersonId]) -> Result<Vec<PersonId>> {
    let select = "SELECT person FROM given CROSS JOIN request
                  WHERE person = wanted AND kind = 'credential' AND state <> 'lapsed'";
    let rows = BulkRows::new("wanted", people.iter().map(|&id| row![id])).run(select, conn).await?;
    let having: HashSet<PersonId> =
        rows.iter().map(|row| row.get("person")).collect::<Result<_>>()?;
    Ok(people.iter().copied().filter(|id| !having.contains(id)).collect())
}

impl Request {
    fn read(row: Row, conn: &Connection) -> Result<Self> {
        let id = row.get("id")?;
        let person = row.get("person")?;
        let sealed_data: Vec<u8> = row.get("sealed_data")?;
        let data = conn.vault().unseal_json(associated_data(id, person), &sealed_data)?;
        let reason = match row.optional::<Vec<u8>>("sealed_reason")? {
            Some(sealed) => {
                Some(conn.vault().unseal_json(reason_associated_data(id, person), &sealed)?)
            }
            None => None,
        };
        Ok(Self {
            id,
            person,
            kind: row.get("kind")?,
            state: row.get("state")?,
            data,
            filed_at: row.get("filed_at")?,
            decided_at: row.optional("decided_at")?,
            decided_by: row.optional("decided_by")?,
            reason,
        })
    }
}
