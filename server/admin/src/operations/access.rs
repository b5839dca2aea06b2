//! The checks before staff see or change a person: role, unit, own record and rank (R12), and the
//! record of each view (R13).

use cardpass_domain::Connection;
use cardpass_domain::audit::{self, Change, Event, Kind};
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::listing::{self, Filter};
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::update::PeopleLock;
use cardpass_domain::people::{self, Person, unit};
use cardpass_domain::staff::{self, Member, Permission};
use cardpass_pki::NationalId;
use cardpass_protocol::text::line;

use super::error::{AdminError, Result};
use super::principal::{PeopleChange, Principal};

/// The most characters in a source's name, with what precedes it.
const MAX_SOURCE: usize = 80;

/// An open change of one person, whom the caller may change. That person is locked too.
pub struct PersonChange {
    pub change: Change,
    pub people_lock: PeopleLock,

    pub person: Person,
}

/// A person in a unit where the caller has the permission.
pub async fn person_in_scope(
    caller: &Principal,
    conn: &mut Connection,
    id: PersonId,
    permission: Permission,
) -> Result<Person> {
    let scope = caller.require(permission)?;
    let person = people::by_id(conn, id).await?.ok_or(AdminError::NotFound("person"))?;
    if !scope.covers(&unit::path(conn, person.unit).await?) {
        return Err(AdminError::NotFound("person"));
    }
    Ok(person)
}

/// A person in the caller's scope who is neither the caller nor staff of a higher rank.
pub async fn person_in_reach(
    caller: &Principal,
    conn: &mut Connection,
    id: PersonId,
    permission: Permission,
) -> Result<Person> {
    let person = person_in_scope(caller, conn, id, permission).await?;
    let national_id = &person.record.national_id;
    let account = staff::find(conn, national_id).await?;
    require_reach(caller, national_id, account.as_ref(), permission)?;
    Ok(person)
}

/// Refuses the caller's own record, and a person whose staff account has a higher rank.
pub fn require_reach(
    caller: &Principal,
    national_id: &NationalId,
    account: Option<&Member>,
    permission: Permission,
) -> Result<()> {
    if caller.is(national_id) {
        return Err(AdminError::OwnRecord);
    }
    if account.is_some_and(|account| caller.is_outranked_by(account, permission)) {
        return Err(AdminError::HigherRank);
    }
    Ok(())
}

/// A person in the caller's reach, for a form that shows them. It records the view.
pub async fn view_in_form(
    caller: &Principal,
    id: PersonId,
    permission: Permission,
) -> Result<Person> {
    let person = person_in_reach(caller, &mut caller.app().read(), id, permission).await?;
    record_views(caller, &[id], "form").await?;
    Ok(person)
}

/// Begins a change of a person in the caller's reach.
pub async fn begin_on(
    caller: &Principal,
    id: PersonId,
    permission: Permission,
) -> Result<PersonChange> {
    caller.require(permission)?;
    let PeopleChange { mut change, people_lock } = caller.begin_update().await?;
    let person = person_in_reach(caller, &mut change, id, permission).await?;
    change.lock_person(id).await?;
    Ok(PersonChange { change, people_lock, person })
}

/// The caller's scope for a permission, once the filter's unit and source are known to exist. A
/// mistyped source must not pass for one that lists nobody.
pub async fn scope_of(
    caller: &Principal,
    permission: Permission,
    filter: &Filter,
) -> Result<Scope> {
    let scope = caller.require(permission)?;
    let conn = &mut caller.app().read();
    if let Some(unit) = filter.unit {
        caller.require_unit(permission, &Tree::load(conn).await?, unit)?;
    }
    if let Some(source) = &filter.source
        && (line(source, MAX_SOURCE).is_err() || !listing::is_source(conn, source).await?)
    {
        return Err(AdminError::UnknownSource(source.chars().take(MAX_SOURCE).collect()));
    }
    Ok(scope)
}

/// The caller and the staff above them, whether or not these are registered as people.
pub async fn out_of_reach(caller: &Principal, permission: Permission) -> Result<Vec<NationalId>> {
    let accounts = staff::all(&mut caller.app().read()).await?;
    let protected = accounts.into_iter().filter(|account| {
        caller.is(&account.national_id) || caller.is_outranked_by(account, permission)
    });
    Ok(protected.map(|account| account.national_id).collect())
}

/// Records that these people's data is about to be shown. `how` names the page or the command.
pub async fn record_views(caller: &Principal, people: &[PersonId], how: &str) -> Result<()> {
    let events: Vec<Event> = people
        .iter()
        .map(|&id| Event::new(Kind::RecordViewed).about(id).with("how", how))
        .collect();
    Ok(audit::record(caller.app(), caller.actor(), events).await?)
}
