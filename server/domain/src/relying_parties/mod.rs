//! The services that rely on the issuer: what each may do, its keys, and what it is told.

pub mod attributes;
pub mod keys;
mod rules;
pub mod signing;

use std::num::NonZeroU32;

use cardpass_protocol::Level;
use cardpass_store::{InternalError, Lock, Result, Row, sql};

pub use rules::{Factors, Rule, RuleError, Rules};

use crate::audit::{Change, Event, Kind};
use crate::config::Settings;
use crate::ids::{PartyId, PersonId};
use crate::people::{self, Handle, Named};
use crate::state::Connection;
use keys::Issued;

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
    /// Whether every door refuses it.
    pub is_disabled: bool,
    /// The rest of what it may do.
    pub rules: Rules,
}

/// Why a party was not saved.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum PartyError {
    #[error("{0} cannot be used: {1}")]
    Rule(Rule, RuleError),
    #[error("there is a relying party named {0:?} already")]
    Exists(String),
    #[error("there is no relying party with that name or id")]
    Unknown,
    #[error(transparent)]
    Internal(#[from] InternalError),
}

macro_rules! select_parties {
    ($rest:literal) => {
        sql(concat!(
            "SELECT id, name, min_level, rate, disabled_at, rules FROM relying_party ",
            $rest
        ))
    };
}
use select_parties;

/// Adds a party with these rules, each as [`Party::set`] takes it. Its keys are returned this once.
pub async fn add(
    change: &mut Change,
    rules: &[(Rule, String)],
) -> Result<(Party, Vec<Issued>), PartyError> {
    change.lock(Lock::Parties).await?;
    let party = Party::new(PartyId::generate(), String::new(), DEFAULT_RATE);
    save(change, party, rules, Kind::PartyAdded).await
}

/// Changes these rules of a party. Returns the keys of the doors that this opens to it.
pub async fn update(
    change: &mut Change,
    id: PartyId,
    rules: &[(Rule, String)],
) -> Result<(Party, Vec<Issued>), PartyError> {
    let party = lock(change, id).await?;
    save(change, party, rules, Kind::PartyChanged).await
}

async fn save(
    change: &mut Change,
    before: Party,
    rules: &[(Rule, String)],
    kind: Kind,
) -> Result<(Party, Vec<Issued>), PartyError> {
    let mut party = before.clone();
    for (rule, text) in rules {
        party.set(*rule, text).map_err(|cause| PartyError::Rule(*rule, cause))?;
    }
    party.check().map_err(|(rule, cause)| PartyError::Rule(rule, cause))?;
    if party == before {
        return Ok((party, Vec::new()));
    }
    let folded = party.name.to_lowercase();
    let taken = sql("SELECT id FROM relying_party WHERE folded_name = $1 AND id <> $2");
    // A party under the issuer's name could pass its approvals off as logins to the portal.
    if taken.bind(folded.as_str()).bind(party.id).one(change).await?.is_some()
        || party.name != before.name
            && folded == change.settings().issuer.issuer_name.to_lowercase()
    {
        return Err(PartyError::Exists(party.name));
    }
    sql("INSERT INTO relying_party (id, name, folded_name, min_level, rate, rules, added_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT (id) DO UPDATE SET name = $2, folded_name = $3, min_level = $4, rate = $5, rules = $6")
    .bind(party.id)
    .bind(party.name.as_str())
    .bind(folded)
    .bind(party.min_level)
    .bind(party.rate.get())
    .bind_json(&party.rules)
    .bind(change.now())
    .run(change)
    .await?;
    let is_news = |rule: &&Rule| match kind {
        Kind::PartyAdded => !party.get(**rule).is_empty(),
        _ => party.get(**rule) != before.get(**rule),
    };
    let event = Event::new(kind).with("party", party.id);
    let said = Rule::ALL.iter().filter(is_news);
    change.record(said.fold(event, |event, &rule| event.with(rule.name(), party.get(rule))));
    let issued = keys::follow(change, &party).await?;
    Ok((party, issued))
}

/// Has every door refuse a party, or admit it again. Its keys and rules are kept.
pub async fn set_disabled(
    change: &mut Change,
    id: PartyId,
    is_disabled: bool,
) -> Result<Party, PartyError> {
    let party = lock(change, id).await?;
    if party.is_disabled != is_disabled {
        let update = sql("UPDATE relying_party SET disabled_at = $1 WHERE id = $2");
        update.bind(is_disabled.then(|| change.now())).bind(id).run(change).await?;
        let kind = if is_disabled { Kind::PartyDisabled } else { Kind::PartyEnabled };
        change.record(Event::new(kind).with("party", id));
    }
    Ok(Party { is_disabled, ..party })
}

async fn lock(change: &mut Change, id: PartyId) -> Result<Party, PartyError> {
    change.lock(Lock::Parties).await?;
    by_id(change, id).await?.ok_or(PartyError::Unknown)
}

/// The party with an id, even if it is disabled.
pub async fn by_id(conn: &mut Connection, id: PartyId) -> Result<Option<Party>> {
    select_parties!("WHERE id = $1").bind(id).one(conn).await?.map(Party::read).transpose()
}

/// The party with an id, unless it is disabled.
pub async fn enabled(conn: &mut Connection, id: PartyId) -> Result<Option<Party>> {
    Ok(by_id(conn, id).await?.filter(|party| !party.is_disabled))
}

/// The party with a name, in any letter case, or else with that id.
pub async fn named(conn: &mut Connection, typed: &str) -> Result<Party, PartyError> {
    let by_name = select_parties!("WHERE folded_name = $1").bind(typed.trim().to_lowercase());
    match (by_name.one(conn).await?, typed.parse()) {
        (Some(row), _) => Ok(Party::read(row)?),
        (None, Ok(id)) => by_id(conn, id).await?.ok_or(PartyError::Unknown),
        (None, Err(_)) => Err(PartyError::Unknown),
    }
}

/// What holders know a party as.
pub async fn name(conn: &mut Connection, id: PartyId) -> Result<Option<String>> {
    if id == PartyId::PORTAL {
        return Ok(Some(conn.settings().issuer.issuer_name.clone()));
    }
    sql("SELECT name FROM relying_party WHERE id = $1").bind(id).value(conn).await
}

/// Every party, by name.
pub async fn list(conn: &mut Connection) -> Result<Vec<Party>> {
    select_parties!("ORDER BY folded_name").all(conn).await?.into_iter().map(Party::read).collect()
}

impl Party {
    fn new(id: PartyId, name: String, rate: NonZeroU32) -> Self {
        Self { id, name, min_level: Level::Low, rate, is_disabled: false, rules: Rules::default() }
    }

    /// The issuer's own login page.
    pub fn portal(settings: &Settings) -> Self {
        let mut portal =
            Self::new(PartyId::PORTAL, settings.issuer.issuer_name.clone(), NonZeroU32::MAX);
        portal.rules.takes_own_usernames = true;
        portal
    }

    /// Whom a handle names at this party. Anybody could choose the name of one of its own
    /// accounts, so a self-chosen name counts only if the party takes those.
    pub fn knows(&self, named: Option<Named>) -> Option<PersonId> {
        let counts = |named: &Named| !named.is_self_chosen || self.rules.takes_own_usernames;
        named.filter(counts).map(|named| named.person)
    }

    /// The same, with the look-up.
    pub async fn find_person(
        &self,
        conn: &mut Connection,
        handle: &Handle,
    ) -> Result<Option<PersonId>> {
        Ok(self.knows(people::resolve(conn, &[handle]).await?.pop().flatten()))
    }

    /// The level that a request needs which asks for this one.
    pub fn least_level(&self, asked: Option<Level>) -> Level {
        asked.map_or(self.min_level, |asked| asked.max(self.min_level))
    }

    fn read(mut row: Row) -> Result<Self> {
        Ok(Self {
            id: row.take()?,
            name: row.take()?,
            min_level: row.take()?,
            rate: NonZeroU32::new(row.take()?).ok_or(InternalError::Damaged("relying party"))?,
            is_disabled: row.maybe::<i64>()?.is_some(),
            rules: row.json("relying party")?,
        })
    }
}
