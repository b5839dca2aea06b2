//! A relying party, and which people and levels count for it.

use std::num::NonZeroU32;

use cardpass_protocol::Level;
use cardpass_store::Result;

use super::rules::Rules;
use crate::config::Settings;
use crate::ids::{PartyId, PersonId};
use crate::people::{self, Handle, Named};
use crate::state::Connection;

/// The rate of a party that is given none.
pub const DEFAULT_RATE: NonZeroU32 = NonZeroU32::new(1000).expect("it is not zero");

/// A relying party.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Party {
    /// Stands for it in the audit log, and is its OpenID Connect `client_id`.
    pub id: PartyId,
    /// What holders see in notices.
    pub name: String,
    /// The least level that it accepts. A request can ask for more, but not for less.
    pub min_level: Level,
    /// How many requests a second each node takes from it.
    pub rate: NonZeroU32,
    /// Whether its requests are refused, by every protocol.
    pub is_disabled: bool,
    /// The rest of what it may do.
    pub rules: Rules,
}

impl Party {
    pub(super) fn new(id: PartyId, name: String, rate: NonZeroU32) -> Self {
        Self { id, name, min_level: Level::Low, rate, is_disabled: false, rules: Rules::default() }
    }

    /// The issuer's own login page.
    pub fn portal(settings: &Settings) -> Self {
        let name = settings.issuer.issuer_name.clone();
        let mut portal = Self::new(PartyId::PORTAL, name, NonZeroU32::MAX);
        portal.rules.takes_own_usernames = true;
        portal
    }

    /// The person whom a resolved handle names at this party. Anybody could choose the name of
    /// one of the party's own accounts, so a self-chosen name counts only if the party takes those.
    pub fn knows(&self, named: Option<Named>) -> Option<PersonId> {
        let named = named?;
        if named.is_self_chosen && !self.rules.takes_own_usernames {
            return None;
        }
        Some(named.person)
    }

    /// Looks a handle up, and applies [`Party::knows`].
    pub async fn find_person(
        &self,
        conn: &mut Connection,
        handle: &Handle,
    ) -> Result<Option<PersonId>> {
        let named = people::resolve(conn, &[handle]).await?.pop().flatten();
        Ok(self.knows(named))
    }

    /// The level that a request needs: the one that it asks for, but at least the party's own.
    pub fn least_level(&self, asked: Option<Level>) -> Level {
        asked.map_or(self.min_level, |asked| asked.max(self.min_level))
    }
}
