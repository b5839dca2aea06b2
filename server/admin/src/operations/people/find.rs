//! Finding and listing people. Each view is on record before anything is shown (R13).

use cardpass_domain::AppState;
use cardpass_domain::audit::{self, Event, Kind};
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::listing::{self, Filter, Listed};
use cardpass_domain::people::search::{self, Found};
use cardpass_domain::people::terms::{self, Acceptance};
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::{self, Person, own_data};
use cardpass_domain::staff::Permission;
use cardpass_pki::NationalId;
use serde_json::Value;

use crate::operations::{AdminError, Principal, Result, access};

/// How many people are read from the database at a time.
const PAGE: u32 = 1000;

/// Everybody who matches a filter, in pages.
pub struct PeopleList {
    app: AppState,
    filter: Filter,
    last: Option<NationalId>,
}

/// The person with this national id, user name or id from the audit log, if they are in the caller's units.
pub async fn resolve(caller: &Principal, typed: &str) -> Result<Option<Person>> {
    caller.require(Permission::SeePeople)?;
    let conn = &mut caller.app().read();
    let Some(id) = people::named(conn, typed).await?.or(typed.parse().ok()) else {
        return Ok(None);
    };
    match access::person_in_scope(caller, conn, id, Permission::SeePeople).await {
        Ok(person) => Ok(Some(person)),
        Err(AdminError::NotFound(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Finds people in the caller's units by parts of their name, number, user name or e-mail address.
pub async fn search(caller: &Principal, words: &str) -> Result<Found> {
    let scope = caller.require(Permission::SeePeople)?;
    let found = search::find(&mut caller.app().read(), words, &scope).await?;
    let ids: Vec<PersonId> = found.people.iter().map(|person| person.id).collect();
    access::record_views(caller, &ids, "search").await?;
    Ok(found)
}

/// Up to `limit` of the people in the caller's units who match, from the one after `after`.
pub async fn page(
    caller: &Principal,
    filter: &Filter,
    after: Option<&NationalId>,
    limit: u32,
) -> Result<Vec<Listed>> {
    let scope = access::scope_of(caller, Permission::SeePeople, filter).await?;
    let page = listing::page(&mut caller.app().read(), &scope, filter, after, limit).await?;
    let ids: Vec<PersonId> = page.iter().map(|listed| listed.person.id).collect();
    access::record_views(caller, &ids, "list").await?;
    Ok(page)
}

/// A person, and how far they have come.
pub async fn standing(caller: &Principal, id: PersonId) -> Result<Listed> {
    let scope = caller.require(Permission::SeePeople)?;
    let listed = listing::one(&mut caller.app().read(), &scope, id).await?;
    listed.ok_or(AdminError::NotFound("person"))
}

/// Opens the list of all who match. One event records it, however many they are.
pub async fn list(caller: &Principal, filter: Filter) -> Result<PeopleList> {
    caller.require_operator()?;
    access::scope_of(caller, Permission::SeePeople, &filter).await?;
    audit::record(caller.app(), caller.actor(), [Event::new(Kind::PeopleListed)]).await?;
    Ok(PeopleList { app: caller.app().clone(), filter, last: None })
}

impl PeopleList {
    /// The next people by national id. After the last, the page is empty.
    pub async fn next_page(&mut self) -> Result<Vec<Listed>> {
        let conn = &mut self.app.read();
        let everywhere = Scope::everywhere();
        let page = listing::page(conn, &everywhere, &self.filter, self.last.as_ref(), PAGE).await?;
        if let Some(last) = page.last() {
            self.last = Some(last.person.record.national_id.clone());
        }
        Ok(page)
    }
}

/// A person with their home address and document.
pub async fn show_entry(caller: &Principal, id: PersonId) -> Result<Person> {
    view(caller, id, Permission::SeeParticulars, "entry").await
}

/// A person's phones, as a JSON array.
pub async fn phones(caller: &Principal, id: PersonId) -> Result<Value> {
    view(caller, id, Permission::SeeHistory, "phones").await?;
    Ok(own_data::phones(&mut caller.app().read(), id).await?)
}

/// Each wording of the terms that a person has accepted, and when (R9).
pub async fn accepted_terms(caller: &Principal, id: PersonId) -> Result<Vec<Acceptance>> {
    view(caller, id, Permission::SeeHistory, "terms").await?;
    Ok(terms::acceptances(&mut caller.app().read(), id).await?)
}

async fn view(
    caller: &Principal,
    id: PersonId,
    permission: Permission,
    how: &str,
) -> Result<Person> {
    let person = access::person_in_scope(caller, &mut caller.app().read(), id, permission).await?;
    access::record_views(caller, &[id], how).await?;
    Ok(person)
}

/// A person's record with their unit and status, as lists show it in JSON.
pub fn summary(person: &Person, tree: &Tree) -> Value {
    let mut entry = person.record.to_json();
    let unit = tree.get(person.unit).filter(|unit| unit.parent.is_some());
    entry["unit"] = unit.map(|unit| tree.full_name(unit.id)).into();
    entry["standing"] = person.status.name().into();
    entry
}
