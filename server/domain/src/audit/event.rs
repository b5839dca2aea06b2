//! An event before it is appended to the log.

use std::collections::BTreeMap;

use cardpass_system::clock::Time;

use super::actor::Actor;
use super::kind::Kind;
use crate::ids::PersonId;

/// An event on its way into the log.
#[derive(Debug)]
#[must_use]
pub struct Event {
    pub(super) kind: Kind,
    pub(super) person: Option<PersonId>,
    pub(super) origin: Option<Origin>,
    pub(super) earlier: Option<i64>,
    pub(super) data: BTreeMap<&'static str, String>,
    pub(super) details: BTreeMap<&'static str, String>,
}

/// Who caused an event and when, where that differs from its change.
#[derive(Debug)]
pub(super) struct Origin {
    pub(super) actor: Actor,
    pub(super) at: Time,
}

impl Event {
    /// An event by the change's actor, at the change's time.
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            person: None,
            origin: None,
            earlier: None,
            data: BTreeMap::new(),
            details: BTreeMap::new(),
        }
    }

    /// Names the person whom it concerns.
    pub fn about(mut self, person: impl Into<Option<PersonId>>) -> Self {
        self.person = person.into();
        self
    }

    /// Gives it an actor and a time of its own, where one change serves many requests.
    pub fn by(mut self, actor: Actor, at: Time) -> Self {
        self.origin = Some(Origin { actor, at });
        self
    }

    /// Links it to an earlier event, by a real or a provisional id. [`history`](super::history)
    /// follows these links back from the last event.
    pub fn after(mut self, earlier: Option<i64>) -> Self {
        self.earlier = earlier;
        self
    }

    /// Its kind, its person and its facts, by which a repetition of it is known.
    pub(crate) fn summary(&self) -> String {
        format!("{} {:?} {:?}", self.kind.name(), self.person, self.data)
    }

    /// Adds a fact that stays in the chain for good. It must say nothing personal.
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.data.insert(name, value.to_string());
        self
    }

    /// Adds a personal detail, which is stored outside the chain and can be erased.
    pub fn personal(mut self, name: &'static str, value: impl ToString) -> Self {
        self.details.insert(name, value.to_string());
        self
    }
}
