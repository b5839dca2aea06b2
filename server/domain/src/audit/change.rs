//! A transaction that commits together with its audit events, and its locks on people.

use std::ops::{Deref, DerefMut};

use cardpass_store::{InternalError, Result};

use super::actor::Actor;
use super::chain;
use super::event::Event;
use super::kind::Kind;
use crate::ids::PersonId;
use crate::state::{AppState, Connection};

const WRONG_LOCK: InternalError = InternalError::Damaged("lock, which is another person's");

/// One transaction by one actor. Its rows, its mail and its events commit together or not at all.
pub struct Change {
    conn: Connection,
    actor: Actor,
    events: Vec<Event>,
    appended: Vec<Kind>,
}

/// Proof that a change holds a person's lock. Only locking makes one.
///
/// The lock ends with the change, so do not keep the proof for another change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LockedPerson(PersonId);

/// Proof that a change holds the locks of several people. Only locking makes one.
#[derive(Debug)]
pub struct LockedPeople(Vec<PersonId>);

impl Change {
    /// Begins the transaction.
    pub async fn begin(app: &AppState, actor: Actor) -> Result<Self> {
        Ok(Self::over(app.write().await?, actor))
    }

    /// Takes over a transaction that has begun.
    pub fn over(conn: Connection, actor: Actor) -> Self {
        Self { conn, actor, events: Vec::new(), appended: Vec::new() }
    }

    /// Who makes the change.
    pub fn actor(&self) -> &Actor {
        &self.actor
    }

    /// Says who the actor has turned out to be.
    pub fn identify(&mut self, actor: Actor) {
        self.actor = actor;
    }

    /// Keeps every other change of this person waiting until this one ends.
    pub async fn lock_person(&mut self, person: PersonId) -> Result<LockedPerson> {
        self.conn.lock_ids([person.0]).await?;
        Ok(LockedPerson(person))
    }

    /// Locks any number of people in one step.
    pub async fn lock_people(
        &mut self,
        people: impl IntoIterator<Item = PersonId>,
    ) -> Result<LockedPeople> {
        let mut people: Vec<PersonId> = people.into_iter().collect();
        people.sort_unstable();
        people.dedup();
        let ids: Vec<i64> = people.iter().map(|person| person.0).collect();
        self.conn.lock_ids(ids).await?;
        Ok(LockedPeople(people))
    }

    /// Gathers an event, and returns its place among those gathered, counting from 0.
    pub fn record(&mut self, event: Event) -> usize {
        self.events.push(event);
        self.events.len() - 1
    }

    /// Appends the gathered events now, and returns the id of the first; the others follow it.
    /// This locks the chain against every other change, so commit soon.
    pub async fn append(&mut self) -> Result<Option<i64>> {
        self.appended.extend(self.events.iter().map(|event| event.kind));
        chain::append(&mut self.conn, &self.actor, std::mem::take(&mut self.events)).await
    }

    /// Appends the events and makes it all durable. Dropping the change instead undoes it.
    pub async fn commit(mut self) -> Result<()> {
        self.append().await?;
        let app = self.conn.app().clone();
        self.conn.commit().await?;
        for kind in &self.appended {
            app.metrics().events.count(kind.name());
        }
        Ok(())
    }
}

impl LockedPerson {
    /// Whose lock it is.
    pub fn id(self) -> PersonId {
        self.0
    }

    /// Fails unless it is this person's lock. A failure is a bug in the caller.
    pub(crate) fn check(self, person: PersonId) -> Result<()> {
        if self.0 != person {
            return Err(WRONG_LOCK);
        }
        Ok(())
    }
}

impl LockedPeople {
    /// Whose locks they are, in ascending order and each once.
    pub fn ids(&self) -> &[PersonId] {
        &self.0
    }

    /// The proof for the only one of them, if there is exactly one.
    pub fn only(&self) -> Option<LockedPerson> {
        match self.0[..] {
            [person] => Some(LockedPerson(person)),
            _ => None,
        }
    }

    /// The proof for one of them. It is a bug to ask for anybody else.
    pub fn get(&self, person: PersonId) -> Result<LockedPerson> {
        if self.0.binary_search(&person).is_err() {
            return Err(WRONG_LOCK);
        }
        Ok(LockedPerson(person))
    }
}

impl Deref for Change {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.conn
    }
}

impl DerefMut for Change {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.conn
    }
}

/// Commits events that go with no other change.
pub async fn record(
    app: &AppState,
    actor: &Actor,
    events: impl IntoIterator<Item = Event>,
) -> Result<()> {
    let events = events.into_iter().collect();
    let mut change = Change::begin(app, actor.clone()).await?;
    change.events = events;
    change.commit().await
}
