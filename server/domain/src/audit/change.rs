//! A transaction that takes its audit events along.

use std::ops::{Deref, DerefMut};

use cardpass_store::Result;

use super::actor::Actor;
use super::chain;
use super::event::{Event, Kind};
use crate::ids::PersonId;
use crate::state::{AppState, Connection};

/// One transaction by one actor. Its rows, its mail and its events commit together or not at all.
pub struct Change {
    conn: Connection,
    actor: Actor,
    events: Vec<Event>,
    appended: Vec<Kind>,
}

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
    pub async fn lock_person(&mut self, person: PersonId) -> Result<()> {
        self.conn.lock_ids([person.0]).await
    }

    /// Gathers an event, and returns its place among those gathered, counting from 0.
    pub fn record(&mut self, event: Event) -> usize {
        self.events.push(event);
        self.events.len() - 1
    }

    /// Appends the gathered events now, and returns the id of the first; the others follow it.
    /// This locks the chain against every other change, so commit soon.
    pub async fn append(&mut self) -> Result<Option<i64>> {
        self.appended.extend(self.events.iter().map(|it| it.kind));
        chain::append(&mut self.conn, &self.actor, std::mem::take(&mut self.events)).await
    }

    /// Appends the events and makes it all durable. Dropping the change instead undoes it.
    pub async fn commit(mut self) -> Result<()> {
        self.append().await?;
        let app = self.conn.app().clone();
        self.conn.commit().await?;
        self.appended.iter().for_each(|kind| app.metrics().events.count(kind.name()));
        Ok(())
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
    let events = Vec::from_iter(events);
    let mut change = Change::begin(app, actor.clone()).await?;
    change.events = events;
    change.commit().await
}
