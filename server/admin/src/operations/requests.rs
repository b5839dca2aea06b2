//! The queue of requests, and an officer's decisions on them (M2).

use cardpass_domain::Connection;
use cardpass_domain::ids::{PersonId, RequestId};
use cardpass_domain::names::Names;
use cardpass_domain::people::listing::Filter;
use cardpass_domain::people::search;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::{self, Person, Record};
use cardpass_domain::requests::decision::{self, Decision, Officer};
use cardpass_domain::requests::{self, Cursor, Kind, Request};
use cardpass_domain::staff::Permission;
use serde::Serialize;

use super::access::{self, PersonChange};
use super::error::{AdminError, Result};
use super::principal::Principal;

/// A request with all that an officer decides it on.
#[derive(Debug)]
pub struct Case {
    /// The request.
    pub request: Request,
    /// Who filed it.
    pub person: Person,
    /// The full name of their unit.
    pub unit: String,
    /// Their record as it will be if the request is approved.
    pub proposed: Record,
    /// The version of that record, which a decision names.
    pub version: String,
    /// Whether the caller may decide it now.
    pub may_decide: bool,
    /// The name of whoever decided it.
    pub decided_by: Option<String>,
    /// Whether another person has their e-mail address.
    pub is_email_shared: bool,
}

/// Which requests to list.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    /// Of it, only the unit and the source count.
    pub filter: Filter,
    /// Those that were decided, the latest first, in place of those that wait, the oldest first.
    pub is_decided: bool,
    /// The last request of the page before.
    pub after: Option<Cursor>,
}

/// One page of requests.
#[derive(Debug)]
pub struct QueuePage {
    /// The requests.
    pub cases: Vec<Case>,
    /// Where the next page begins, if there is one.
    pub next: Option<Cursor>,
}

/// A request as an officer saw it.
#[derive(Debug, Clone, Copy)]
pub struct Seen<'a> {
    /// The request.
    pub id: RequestId,
    /// The [`Case::version`] that was shown. An operator or an API key may leave it empty.
    pub version: &'a str,
}

/// The result of approving several requests.
#[derive(Debug, Default, Serialize)]
pub struct Approved {
    /// How many were approved.
    pub approved: u32,
    /// How many could not be.
    pub left: u32,
}

/// How many requests wait in the caller's units.
pub async fn count_waiting(caller: &Principal, filter: &Filter) -> Result<u32> {
    let scope = access::scope_of(caller, Permission::SeeRequests, filter).await?;
    Ok(requests::count_waiting(&mut caller.app().read(), &scope, filter).await?)
}

/// Lists requests in the caller's units, and records the view of each person.
pub async fn queue(caller: &Principal, selection: &Selection, limit: u32) -> Result<QueuePage> {
    let Selection { filter, is_decided, after } = selection;
    let scope = access::scope_of(caller, Permission::SeeRequests, filter).await?;
    let conn = &mut caller.app().read();
    let mut found = if *is_decided {
        requests::decided(conn, &scope, filter, *after, limit + 1).await?
    } else {
        requests::waiting(conn, &scope, filter, *after, limit + 1).await?
    };
    let has_more = found.len() > limit as usize;
    found.truncate(limit as usize);
    let last = found.last().filter(|_| has_more);
    let next =
        last.map(|last| Cursor { at: last.decided_at.unwrap_or(last.filed_at), id: last.id });

    let people: Vec<PersonId> = found.iter().map(|request| request.person).collect();
    access::record_views(caller, &people, "queue").await?;
    let tree = Tree::load(conn).await?;
    let mut cases = Vec::new();
    for request in found {
        cases.push(case_of(caller, conn, &tree, request).await?);
    }
    Ok(QueuePage { cases, next })
}

/// Shows one request, and records the view.
pub async fn show(caller: &Principal, id: RequestId) -> Result<Case> {
    let conn = &mut caller.app().read();
    let request = find(caller, id, Permission::SeeRequests).await?;
    access::person_in_scope(caller, conn, request.person, Permission::SeeRequests).await?;
    access::record_views(caller, &[request.person], "request").await?;
    let tree = Tree::load(conn).await?;
    case_of(caller, conn, &tree, request).await
}

/// The person's waiting request of a kind, for a caller who names the person and not the request.
pub async fn find_waiting(
    caller: &Principal,
    person: PersonId,
    kind: Kind,
) -> Result<Option<RequestId>> {
    let conn = &mut caller.app().read();
    access::person_in_scope(caller, conn, person, Permission::SeeRequests).await?;
    let all = requests::all(conn, person).await?;
    let waiting = all.iter().find(|request| request.kind == kind && request.is_waiting());
    Ok(waiting.map(|request| request.id))
}

/// Approves, returns or rejects a request, and tells its person.
pub async fn decide(caller: &Principal, seen: Seen<'_>, decision: Decision<'_>) -> Result<()> {
    let request = find(caller, seen.id, Permission::Decide).await?;
    decide_for(caller, request.person, seen, decision).await
}

async fn decide_for(
    caller: &Principal,
    person: PersonId,
    seen: Seen<'_>,
    decision: Decision<'_>,
) -> Result<()> {
    let PersonChange { mut change, people_lock, .. } =
        access::begin_on(caller, person, Permission::Decide).await?;
    decision::decide(&mut change, people_lock, seen.id, decision, officer(caller, seen.version))
        .await?;
    Ok(change.commit().await?)
}

/// Approves requests for a credential, each by itself, so that one which another officer has
/// decided holds up no other. Other kinds are left: a deletion cannot be undone, and a correction
/// is made by hand.
pub async fn approve_many(caller: &Principal, requests: &[Seen<'_>]) -> Result<Approved> {
    caller.require(Permission::Decide)?;
    let mut result = Approved::default();
    for &seen in requests {
        match approve_credential(caller, seen).await {
            Ok(()) => result.approved += 1,
            Err(AdminError::Internal(error)) => return Err(error.into()),
            Err(_) => result.left += 1,
        }
    }
    Ok(result)
}

async fn approve_credential(caller: &Principal, seen: Seen<'_>) -> Result<()> {
    let request = find(caller, seen.id, Permission::Decide).await?;
    if request.kind != Kind::Credential {
        return Err(AdminError::NotFound("request for a credential"));
    }
    decide_for(caller, request.person, seen, Decision::Approve).await
}

/// Approves a person for a credential, and files the request if none waits. Returns `false` if
/// exactly this data was approved already.
pub async fn approve_person(caller: &Principal, id: PersonId, version: &str) -> Result<bool> {
    let PersonChange { mut change, people_lock, .. } =
        access::begin_on(caller, id, Permission::Decide).await?;
    let is_new =
        decision::approve_person(&mut change, people_lock, id, officer(caller, version)).await?;
    change.commit().await?;
    Ok(is_new)
}

/// Files a request for a credential in a person's name. Returns `false` if one waits or is approved.
pub async fn file(caller: &Principal, id: PersonId) -> Result<bool> {
    let PersonChange { mut change, .. } = access::begin_on(caller, id, Permission::Edit).await?;
    let is_filed = decision::file(&mut change, id).await?;
    change.commit().await?;
    Ok(is_filed)
}

async fn find(caller: &Principal, id: RequestId, permission: Permission) -> Result<Request> {
    caller.require(permission)?;
    requests::find(&mut caller.app().read(), id).await?.ok_or(AdminError::NotFound("request"))
}

async fn case_of(
    caller: &Principal,
    conn: &mut Connection,
    tree: &Tree,
    request: Request,
) -> Result<Case> {
    let person = people::get(conn, request.person).await?;
    let proposed = decision::proposed(&person, Some(&request));
    let may_decide = request.is_waiting()
        && !caller.is(&person.record.national_id)
        && caller.require_unit(Permission::Decide, tree, person.unit).is_ok();
    let decided_by = request.decided_by.as_deref().unwrap_or_default();
    let is_email_shared = match &person.record.email {
        Some(email) => search::is_email_shared(conn, email, Some(person.id)).await?,
        None => false,
    };
    Ok(Case {
        decided_by: Names::default().actor(conn, decided_by).await?,
        is_email_shared,
        unit: tree.full_name(person.unit),
        version: decision::record_version(conn, &proposed),
        may_decide,
        proposed,
        request,
        person,
    })
}

fn officer<'a>(caller: &'a Principal, version: &'a str) -> Officer<'a> {
    let national_id = caller.member().map(|member| &member.national_id);
    let is_checked = national_id.is_some() || !version.is_empty();
    Officer { national_id, saw: is_checked.then_some(version) }
}
