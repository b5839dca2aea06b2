//! Finding requests.

use std::collections::HashSet;

use cardpass_store::{BulkRows, Result, Row, row, sql};
use cardpass_system::clock::Time;

use super::request::{Request, associated_data, reason_associated_data};
use crate::ids::{PersonId, RequestId};
use crate::people::unit::Scope;
use crate::state::Connection;

macro_rules! select_requests {
    ($rest:literal) => {
        sql(concat!(
            "SELECT r.id, r.person, r.kind, r.state, r.sealed_data, r.filed_at, r.decided_at,
                    r.sealed_reason FROM request r ",
            $rest
        ))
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

/// Up to `limit` that await a decision within a scope, oldest first, from the one after `after`.
pub async fn waiting(
    conn: &mut Connection,
    scope: &Scope,
    after: Option<(Time, RequestId)>,
    limit: u32,
) -> Result<Vec<Request>> {
    let (filed_at, id) = after.unwrap_or((Time(0), RequestId(0)));
    let mut found = Vec::new();
    for within in scope.patterns() {
        let select = select_requests!(
            "CROSS JOIN person p WHERE r.state = 'filed' AND (r.filed_at, r.id) > ($1, $2)
                 AND p.id = r.person AND p.unit IN (SELECT id FROM unit WHERE path LIKE $3)
             ORDER BY r.filed_at, r.id LIMIT $4"
        );
        for row in select.bind(filed_at).bind(id).bind(within).bind(limit).all(conn).await? {
            found.push(Request::read(row, conn)?);
        }
    }
    found.sort_by_key(|request| (request.filed_at, request.id));
    found.truncate(limit as usize);
    Ok(found)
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
            reason,
        })
    }
}
