//! Appending events, each with the hash that joins it to the one before.

use std::collections::BTreeMap;

use cardpass_protocol::secret::random;
use cardpass_store::{BulkRows, Lock, Result, Value, row};
use serde::Serialize;

use super::actor::Actor;
use super::event::{Event, Origin};
use super::line::hash_fields;
use super::stored;
use crate::ids::{PartyId, PersonId, StaffId};
use crate::state::Connection;

/// Locks the chain, appends the events, and returns the id of the first.
pub(super) async fn append(
    conn: &mut Connection,
    actor: &Actor,
    events: Vec<Event>,
) -> Result<Option<i64>> {
    if events.is_empty() {
        return Ok(None);
    }
    conn.lock(Lock::Audit).await?;
    let head = stored::head(conn).await?;
    let first = head.id + 1;
    let mut hash = head.hash;
    let mut rows = NewRows { events: Vec::with_capacity(events.len()), ..NewRows::default() };
    for (id, mut event) in (first..).zip(events) {
        let Origin { actor, at } = match event.origin.take() {
            Some(origin) => origin,
            None => Origin { actor: actor.clone(), at: conn.now() },
        };
        let Event { kind, person, data, details, earlier, .. } = with_address(event, &actor);
        let earlier = earlier.map(|earlier| resolve_id(earlier, first));
        let mut details_hash = None;
        if !details.is_empty() {
            let salt = random::<16>();
            let staff = if let Actor::Staff(staff, _) = actor { Some(staff) } else { None };
            rows.push_details(id, details_owner(staff, person, details.len()), &salt, &details);
            details_hash = Some(hash_fields(&salt, &[], &details));
        }
        let actor = actor.to_string();
        let fields = [
            &id.to_string(),
            &at.to_string(),
            kind.name(),
            &actor,
            &person.map(|person| person.to_string()).unwrap_or_default(),
            &details_hash.map(hex::encode).unwrap_or_default(),
        ];
        hash = hash_fields(&hash, &fields, &data);
        let data = to_json(&data);
        let row = row![id, at, kind.name(), actor, person, data, details_hash, hash, earlier];
        rows.events.push(row);
    }
    rows.insert(conn).await?;
    Ok(Some(first))
}

/// A placeholder for the id of the event at this index in a change. It is negative, unlike any id.
pub(crate) fn provisional_id(index: usize) -> i64 {
    !(index as i64)
}

/// Replaces a [`provisional_id`] id by the real one, given the id of the change's first event.
/// A real id is returned as it is.
pub(crate) fn resolve_id(id: i64, first: i64) -> i64 {
    if id < 0 { first + !id } else { id }
}

/// Adds the actor's client address. That of a party, key or source is a fact about a server, and
/// anybody else's is a personal detail.
fn with_address(event: Event, actor: &Actor) -> Event {
    match *actor {
        Actor::Person(_, address)
        | Actor::Visitor(address)
        | Actor::Phone(address)
        | Actor::Party(PartyId::PORTAL, address) => event.personal("address", address),
        Actor::Staff(_, address) => event.personal("staff_address", address),
        Actor::Party(_, address) | Actor::Key(_, address) | Actor::Source(_, address) => {
            event.with("address", address)
        }
        Actor::Operator(_) | Actor::System => event,
    }
}

/// The id of the person or staff account whose erasure also erases an event's details.
///
/// If a member of staff acted and there is only one detail, that detail is their address. It
/// belongs to them, and stays when the person whom they looked at is erased.
pub(super) fn details_owner(
    staff: Option<StaffId>,
    person: Option<PersonId>,
    detail_count: usize,
) -> Option<i64> {
    match staff {
        Some(staff) if detail_count == 1 => Some(staff.0),
        _ => person.map(|person| person.0),
    }
}

/// Rows that wait to be inserted into the log's three tables.
#[derive(Default)]
pub(super) struct NewRows {
    /// For `audit_event`, in the order of its columns.
    pub(super) events: Vec<[Value; 9]>,
    /// For `audit_address`: the personal details that are only an IP address.
    addresses: Vec<[Value; 4]>,
    /// For `audit_details`: all other personal details.
    details: Vec<[Value; 4]>,
}

impl NewRows {
    pub(super) fn push_details(
        &mut self,
        event: i64,
        owner: Option<i64>,
        salt: &[u8],
        details: &BTreeMap<impl AsRef<str> + Serialize, String>,
    ) {
        let is_address = details.len() == 1
            && details.keys().all(|name| ["address", "staff_address"].contains(&name.as_ref()));
        let rows = if is_address { &mut self.addresses } else { &mut self.details };
        rows.push(row![event, owner, salt, to_json(details)]);
    }

    pub(super) async fn insert(self, conn: &mut Connection) -> Result<()> {
        let columns = "id, at, kind, actor, person, data, details_hash, hash, earlier";
        let insert = "INSERT INTO audit_event
                          (id, at, kind, actor, person, data, details_hash, hash, earlier)
                      SELECT * FROM given";
        BulkRows::new(columns, self.events).run(insert, conn).await?;

        let columns = "event, person, salt, details";
        let insert = "INSERT INTO audit_details (event, person, salt, details) SELECT * FROM given";
        BulkRows::new(columns, self.details).run(insert, conn).await?;
        let insert = "INSERT INTO audit_address (event, person, salt, details) SELECT * FROM given";
        BulkRows::new(columns, self.addresses).run(insert, conn).await?;
        Ok(())
    }
}

/// The stored form of an event's data or details.
pub(super) fn to_json(pairs: &BTreeMap<impl Serialize, String>) -> String {
    serde_json::to_string(pairs).expect("texts always serialise")
}
