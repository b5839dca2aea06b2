//! Searching the audit log (M18, R13). Each search is itself on record.

use cardpass_domain::audit::search::{self, Cursor, Filter, Found};
use cardpass_domain::audit::{self, Entry, Event, Kind};
use cardpass_domain::ids::{PartyId, PersonId};
use cardpass_domain::names::Names;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::{self, Person, activity};
use cardpass_domain::relying_parties;
use cardpass_domain::staff::{self, Permission, api_key};

use super::error::Result;
use super::principal::Principal;

/// An event with the names behind its ids. A name is `None` if it is erased, or not in the event.
#[derive(Debug)]
pub struct NamedEvent {
    /// The event.
    pub entry: Entry,
    /// Who caused it.
    pub by: Option<String>,
    /// Whom it is about.
    pub person: Option<Person>,
    /// The relying party that it involves.
    pub party: Option<String>,
    /// The phone that it involves.
    pub phone: Option<String>,
    /// The member of staff whose account it is about.
    pub staff: Option<String>,
    /// The unit that it involves.
    pub unit: Option<String>,
}

/// What the log can be filtered by.
#[derive(Debug, Default)]
pub struct Choices {
    /// Each member of staff and each API key, as the log writes them and by name.
    pub actors: Vec<(String, String)>,
    /// Each relying party's id and name.
    pub parties: Vec<(PartyId, String)>,
}

/// One page of the events that match. A caller whose role lies in a unit gets only the events about
/// its people.
pub async fn search(
    caller: &Principal,
    filter: &Filter,
    cursor: Cursor,
    limit: u32,
) -> Result<Found> {
    let scope = caller.require(Permission::SeeLog)?;
    let found = search::find(&mut caller.app().read(), &scope, filter, cursor, limit).await?;
    // A program that follows the log would otherwise find a new event after each of its calls.
    let is_search = |entry: &Entry| entry.kind == Kind::LogSearched.name();
    let is_idle_poll = matches!(cursor, Cursor::After(1..)) && found.entries.iter().all(is_search);
    if !is_idle_poll {
        audit::record(caller.app(), caller.actor(), [searched(filter, &found.entries)]).await?;
    }
    Ok(found)
}

/// [`search`], with names.
pub async fn search_named(
    caller: &Principal,
    filter: &Filter,
    cursor: Cursor,
    limit: u32,
) -> Result<(Vec<NamedEvent>, Option<Cursor>)> {
    let Found { entries, next, has_more } = search(caller, filter, cursor, limit).await?;
    let conn = &mut caller.app().read();
    let person_of = |entry: &Entry| entry.person.as_ref()?.parse::<PersonId>().ok();
    let mut ids: Vec<PersonId> = entries.iter().filter_map(person_of).collect();
    ids.sort_unstable();
    ids.dedup();
    let people = people::by_ids(conn, &ids).await?;
    let tree = Tree::load(conn).await?;

    let mut names = Names::default();
    let mut events = Vec::new();
    for entry in entries {
        let fact = |name: &str| entry.data.get(name).map_or("", String::as_str);
        let party = activity::party_in(&entry.actor, &entry.data).unwrap_or_default();
        let unit = fact("unit").parse().ok().filter(|&unit| tree.get(unit).is_some());
        let person = person_of(&entry);
        events.push(NamedEvent {
            by: names.actor(conn, &entry.actor).await?,
            person: people.iter().find(|each| Some(each.id) == person).cloned(),
            party: names.party(conn, party).await?,
            phone: names.phone(conn, fact("credential")).await?,
            staff: names.staff(conn, fact("staff")).await?,
            unit: unit.map(|unit| tree.full_name(unit)),
            entry,
        });
    }
    Ok((events, has_more.then_some(next)))
}

/// The staff, keys and parties that the caller can filter by. Over the whole issuer, that includes
/// former staff.
pub async fn choices(caller: &Principal) -> Result<Choices> {
    let scope = caller.require(Permission::SeeLog)?;
    let conn = &mut caller.app().read();
    let members = if scope.covers("/") {
        staff::all(conn).await?
    } else {
        staff::within(conn, &scope).await?
    };
    let mut choices = Choices::default();
    for member in members {
        choices.actors.push((format!("staff:{}", member.id), member.label().to_owned()));
    }
    for key in api_key::all(conn).await?.into_iter().filter(|key| scope.covers(&key.path)) {
        choices.actors.push((format!("key:{}", key.name), key.name));
    }
    for party in relying_parties::list(conn).await? {
        choices.parties.push((party.id, party.name));
    }
    Ok(choices)
}

/// With the filter and the ids of the first and the last event, it shows what the caller has seen.
fn searched(filter: &Filter, entries: &[Entry]) -> Event {
    let ids = entries.iter().map(|entry| entry.id);
    let facts = [
        ("from", ids.clone().min().map(|id| id.to_string())),
        ("to", ids.max().map(|id| id.to_string())),
        ("of_actor", filter.actor.clone()),
        ("of_party", filter.party.map(|party| party.to_string())),
        ("of_kind", filter.kind.map(|kind| kind.name().to_owned())),
    ];
    let mut event = Event::new(Kind::LogSearched).about(filter.person);
    for (name, value) in facts {
        if let Some(value) = value {
            event = event.with(name, value);
        }
    }
    event.with("count", entries.len())
}
