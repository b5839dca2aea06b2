//! The events as they are stored, each with the hash that joins it to the one before.

use std::collections::BTreeMap;

use cardpass_protocol::secret::random;
use cardpass_store::{BulkRows, InternalError, Lock, Result, Row, Value, row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::actor::Actor;
use super::event::Event;
use super::line::{Details, Entry, hash_fields};
use crate::ids::{PartyId, PersonId};
use crate::state::Connection;

pub(super) async fn append(
    conn: &mut Connection,
    actor: &Actor,
    events: Vec<Event>,
) -> Result<Option<i64>> {
    if events.is_empty() {
        return Ok(None);
    }
    conn.lock(Lock::Audit).await?;
    let (last, mut hash) = head(conn).await?;
    let (mut rows, mut side_rows) = (Vec::with_capacity(events.len()), DetailRows::default());
    for (id, mut event) in (last + 1..).zip(events) {
        let (actor, at) = event.origin.take().unwrap_or_else(|| (actor.clone(), conn.now()));
        let Event { kind, person, data, details, earlier, .. } = with_address(event, &actor);
        let earlier = earlier.map(|earlier| settled(earlier, last + 1));
        let details_hash = (!details.is_empty()).then(|| {
            let salt = random::<16>();
            let staff = if let Actor::Staff(staff, _) = actor { Some(staff.0) } else { None };
            side_rows.push(id, owner(staff, person, details.len()), &salt, &details);
            hash_fields(&salt, &[], &details)
        });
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
        rows.push(row![
            id,
            at,
            kind.name(),
            actor,
            person,
            json(&data),
            details_hash,
            hash,
            earlier
        ]);
    }
    store(conn, rows, side_rows).await.map(|()| Some(last + 1))
}

/// With whom an event's details are erased. Where staff worked from, if that is the only one, is
/// their own, and outlives the person they looked at.
pub(super) fn owner(staff: Option<i64>, person: Option<PersonId>, details: usize) -> Option<i64> {
    staff.filter(|_| details == 1).or(person.map(|it| it.0))
}

/// Personal details on their way into their two tables.
#[derive(Default)]
pub(super) struct DetailRows {
    /// Those that are nothing but an IP address.
    addresses: Vec<[Value; 4]>,
    others: Vec<[Value; 4]>,
}

impl DetailRows {
    pub(super) fn push(
        &mut self,
        event: i64,
        owner: Option<i64>,
        salt: &[u8],
        details: &BTreeMap<impl AsRef<str> + serde::Serialize, String>,
    ) {
        let is_address = details.len() == 1
            && details.keys().all(|name| ["address", "staff_address"].contains(&name.as_ref()));
        let rows = if is_address { &mut self.addresses } else { &mut self.others };
        rows.push(row![event, owner, salt, json(details)]);
    }
}

pub(super) async fn store(
    conn: &mut Connection,
    events: Vec<[Value; 9]>,
    details: DetailRows,
) -> Result<()> {
    let insert =
        "INSERT INTO audit_event (id, at, kind, actor, person, data, details_hash, hash, earlier)
                  SELECT * FROM given";
    BulkRows::new("id, at, kind, actor, person, data, details_hash, hash, earlier", events)
        .run(insert, conn)
        .await?;
    let insert = "INSERT INTO audit_details (event, person, salt, details) SELECT * FROM given";
    BulkRows::new("event, person, salt, details", details.others).run(insert, conn).await?;
    let insert = "INSERT INTO audit_address (event, person, salt, details) SELECT * FROM given";
    BulkRows::new("event, person, salt, details", details.addresses)
        .run(insert, conn)
        .await
        .map(drop)
}

/// Stands for the id of the event at this place in a change. It is negative, and no id is.
pub fn provisional(place: usize) -> i64 {
    !(place as i64)
}

/// The id for which `id` stands, once the change's events have been appended from `first` on.
pub fn settled(id: i64, first: i64) -> i64 {
    if id < 0 { first + !id } else { id }
}

/// A party's address is a fact about a server; anybody else's is a personal detail.
fn with_address(event: Event, actor: &Actor) -> Event {
    match *actor {
        Actor::Person(_, address)
        | Actor::Visitor(address)
        | Actor::Phone(address)
        | Actor::Party(PartyId::PORTAL, address) => event.personal("address", address),
        Actor::Staff(_, address) => event.personal("staff_address", address),
        Actor::Party(_, address) | Actor::Source(_, address) => event.with("address", address),
        Actor::Operator(_) | Actor::System => event,
    }
}

/// The id and the time of the last event.
pub async fn last(conn: &mut Connection) -> Result<(i64, Time)> {
    let row = sql("SELECT id, at FROM audit_event ORDER BY id DESC LIMIT 1").one(conn).await?;
    let mut row = row.ok_or(InternalError::Damaged("audit log"))?;
    Ok((row.take()?, row.take()?))
}

/// The id and hash of the last event.
pub(super) async fn head(conn: &mut Connection) -> Result<(i64, Digest)> {
    match sql("SELECT id, hash FROM audit_event ORDER BY id DESC LIMIT 1").one(conn).await? {
        Some(mut row) => Ok((row.take()?, row.take()?)),
        None => start(conn).await,
    }
}

/// The id and hash of the last event that was pruned. Until one is, both are zero.
pub(super) async fn start(conn: &mut Connection) -> Result<(i64, Digest)> {
    let row = sql("SELECT event, hash FROM audit_start").one(conn).await?;
    let mut row = row.ok_or(InternalError::Damaged("start of the audit log"))?;
    Ok((row.take()?, row.maybe()?.unwrap_or_default()))
}

/// The hash of a stored event, or of the last that was pruned.
pub(super) async fn hash_of(conn: &mut Connection, id: i64) -> Result<Option<Digest>> {
    let select = sql("SELECT hash FROM audit_event WHERE id = $1
                      UNION ALL SELECT hash FROM audit_start WHERE event = $1");
    select.bind(id).value(conn).await
}

/// The id of the first event dated `time` or later, or else of the event to come. The dates of a
/// leap from which the clock had returned by then do not count.
pub(super) async fn first_since(conn: &mut Connection, time: Time) -> Result<i64> {
    let (last, _) = head(conn).await?;
    // Checkpoints serve as the index by time, which the events do without.
    let select = sql("SELECT id FROM audit_event WHERE at >= $1
                      AND id > (SELECT coalesce(max(event), 0) FROM audit_checkpoint WHERE latest < $1)
                      ORDER BY id LIMIT 1");
    Ok(select.bind(time).value(conn).await?.unwrap_or(last + 1))
}

/// Up to `limit` events, in order, from the id `first` on.
pub async fn entries(conn: &mut Connection, first: i64, limit: u32) -> Result<Vec<Entry>> {
    let select = sql("SELECT e.id, e.at, e.kind, e.actor, e.person, e.data, e.details_hash,
                             e.hash, coalesce(d.salt, a.salt), coalesce(d.details, a.details)
                      FROM audit_event e LEFT JOIN audit_details d ON d.event = e.id
                      LEFT JOIN audit_address a ON a.event = e.id
                      WHERE e.id >= $1 ORDER BY e.id LIMIT $2");
    let rows = select.bind(first).bind(limit).all(conn).await?;
    let mut entries = rows.into_iter().map(read).collect::<Result<Vec<_>>>()?;
    if let Some(Entry { id, .. }) = entries.first() {
        let mut previous = hash_of(conn, id - 1).await?.unwrap_or_default();
        for entry in &mut entries {
            entry.previous = std::mem::replace(&mut previous, entry.hash);
        }
    }
    Ok(entries)
}

/// What was damaged in the store is passed on, so that a check names the event.
fn read(mut row: Row) -> Result<Entry> {
    let pairs = |text: String| {
        serde_json::from_str(&text).unwrap_or_else(|_| [("unreadable".to_owned(), text)].into())
    };
    Ok(Entry {
        id: row.take()?,
        at: row.take::<Time>()?.to_string(),
        kind: row.take()?,
        actor: row.take()?,
        person: row.maybe::<PersonId>()?.map(|person| person.to_string()),
        data: pairs(row.take()?),
        details_hash: row.maybe::<Vec<u8>>()?.map(hex::encode),
        previous: Digest::default(),
        hash: row.take::<Vec<u8>>()?.try_into().unwrap_or_default(),
        details: match row.maybe()? {
            Some(salt) => Some(Details { salt, values: pairs(row.take()?) }),
            None => None,
        },
        checkpoint: None,
        seal: None,
    })
}

pub(super) fn json(pairs: &BTreeMap<impl serde::Serialize, String>) -> String {
    serde_json::to_string(pairs).expect("texts always serialise")
}
