//! Requests for a credential, which an RA officer approves (M2), and for a correction or a
//! deletion. They are kept until their person is erased. `register::decision` decides them.

pub mod decision;
pub mod own;

use std::collections::HashSet;

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, Result, Row, named, row, sql};
use cardpass_system::clock::Time;
use serde_json::{Value, json};

use crate::audit::{Change, Event, Kind as Happened};
use crate::ids::{PersonId, RequestId};
use crate::people::Particulars;
use crate::people::unit::Scope;
use crate::state::Connection;

named! {
    /// What is asked for.
    pub enum Kind {
        Credential = "credential",
        Correction = "correction",
        Deletion = "deletion",
    }
}

named! {
    /// Where a request stands.
    pub enum State {
        /// It awaits a decision.
        Filed = "filed",
        Withdrawn = "withdrawn",
        Approved = "approved",
        /// The person is to put something right, and ask again.
        Returned = "returned",
        Rejected = "rejected",
        /// It was waiting, or covered further phones, when its person was deleted.
        Lapsed = "lapsed",
    }
}

/// A request of any kind.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Request {
    pub id: RequestId,
    pub person: PersonId,
    pub kind: Kind,
    pub state: State,
    /// The record that was approved, the particulars that are `claimed`, or a correction's `text`.
    pub data: Value,
    pub filed_at: Time,
    pub decided_at: Option<Time>,
    /// Why it was returned or rejected.
    pub reason: Option<String>,
}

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
        "WHERE r.person = $1 ORDER BY r.filed_at DESC, r.decided_at IS NOT NULL, r.decided_at DESC, r.id"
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
    let ((at, id), mut found) = (after.unwrap_or((Time(0), RequestId(0))), Vec::new());
    for within in scope.patterns() {
        let select = select_requests!(
            "CROSS JOIN person p WHERE r.state = 'filed' AND (r.filed_at, r.id) > ($1, $2)
                 AND p.id = r.person AND p.unit IN (SELECT id FROM unit WHERE path LIKE $3)
             ORDER BY r.filed_at, r.id LIMIT $4"
        );
        for row in select.bind(at).bind(id).bind(within).bind(limit).all(conn).await? {
            found.push(Request::read(row, conn)?);
        }
    }
    found.sort_by_key(|it| (it.filed_at, it.id));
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
    let having =
        rows.into_iter().map(|mut row| row.take()).collect::<Result<HashSet<PersonId>>>()?;
    Ok(people.iter().copied().filter(|id| !having.contains(id)).collect())
}

/// Files a request for a credential for each of these who is [`without_any`], and says for how
/// many. The caller holds their locks.
pub async fn file_for(change: &mut Change, people: &[PersonId]) -> Result<usize> {
    let people = without_any(change, people).await?;
    file(change, &people, Kind::Credential, &json!({})).await.map(|filed| filed.len())
}

pub(crate) async fn file(
    change: &mut Change,
    people: &[PersonId],
    kind: Kind,
    data: &Value,
) -> Result<Vec<RequestId>> {
    let (mut ids, mut rows) = (Vec::new(), Vec::new());
    for &person in people {
        let id = RequestId::generate();
        rows.push(row![
            id,
            person,
            kind,
            change.vault().seal_json(associated_data(id, person), data),
            change.now()
        ]);
        change.record(
            Event::new(Happened::RequestFiled).about(person).with("request", id).with("kind", kind),
        );
        ids.push(id);
    }
    let insert = "INSERT INTO request (id, person, kind, sealed_data, filed_at, state)
                  SELECT *, 'filed' FROM given";
    BulkRows::new("id, person, kind, sealed_data, filed_at", rows)
        .run(insert, change)
        .await
        .map(|_| ids)
}

/// Stores the state, data and reason of a decided request. `false` means that it no longer waited.
pub(crate) async fn settle(change: &mut Change, decided: &Request) -> Result<bool> {
    let (place, vault) = (associated_data(decided.id, decided.person), change.vault());
    let reason = decided.reason.as_ref().map(|it| {
        vault.seal_json(AssociatedData { label: ColumnLabel::DecisionReason, ..place }, it)
    });
    let update = sql("UPDATE request SET state = $1, sealed_data = $2, sealed_reason = $3,
                          decided_at = $4, decided_by = $5 WHERE id = $6 AND state = 'filed'");
    let update =
        update.bind(decided.state).bind(vault.seal_json(place, &decided.data)).bind(reason);
    let update = update.bind(change.now()).bind(change.actor().to_string()).bind(decided.id);
    Ok(update.run(change).await? == 1)
}

/// A deleted person's requests no longer wait, and their approval covers no further phone.
pub(crate) async fn lapse(change: &mut Change, person: PersonId) -> Result<()> {
    let update = sql("UPDATE request SET state = 'lapsed', decided_at = coalesce(decided_at, $2)
                      WHERE person = $1 AND (state = 'filed' OR kind = 'credential' AND state = 'approved')");
    update.bind(person).bind(change.now()).run(change).await.map(drop)
}

impl Request {
    /// Whether it awaits a decision.
    pub fn is_waiting(&self) -> bool {
        self.state == State::Filed
    }

    /// What a request for correction says.
    pub fn text(&self) -> Option<&str> {
        self.data["text"].as_str()
    }

    /// What the person said of themselves as they asked for a credential.
    pub fn claimed(&self) -> Particulars {
        serde_json::from_value(self.data["claimed"].clone()).unwrap_or_default()
    }

    /// The request, as it is handed out.
    pub fn to_json(&self) -> Value {
        json!({"id": self.id.to_string(), "kind": self.kind, "state": self.state, "data": self.data,
               "filed_at": self.filed_at, "decided_at": self.decided_at, "reason": self.reason})
    }

    fn read(mut row: Row, conn: &Connection) -> Result<Self> {
        let (id, person, kind, state) = (row.take()?, row.take()?, row.take()?, row.take()?);
        let data =
            conn.vault().unseal_json(associated_data(id, person), &row.take::<Vec<u8>>()?)?;
        let (filed_at, decided_at) = (row.take()?, row.maybe()?);
        let open = |it: Vec<u8>| {
            conn.vault().unseal_json(
                AssociatedData {
                    label: ColumnLabel::DecisionReason,
                    ..associated_data(id, person)
                },
                &it,
            )
        };
        Ok(Self {
            id,
            person,
            kind,
            state,
            data,
            filed_at,
            decided_at,
            reason: row.maybe()?.map(open).transpose()?,
        })
    }
}

fn associated_data(id: RequestId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Request, row: id.0, person: person.0 }
}
