//! One action on all the people who match a filter: filing or deciding their requests, inviting
//! them, or lifting a restriction.
//!
//! It works in short transactions, so that codes are verified meanwhile, and its mail is paced. An
//! action that was cut off can be repeated.

use std::collections::BTreeMap;
use std::time::Instant;

use cardpass_domain::audit::{Change, LockedPerson};
use cardpass_domain::credentials::suspension;
use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::{self, LifecycleError, Restriction};
use cardpass_domain::people::listing::{self, Filter, Listed, Phones, RequestState, Standing};
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::update::PeopleLock;
use cardpass_domain::people::{self, Person, invitation, search, status};
use cardpass_domain::requests::decision::{self, Decision, DecisionError, LockedRequest, Officer};
use cardpass_domain::requests::{self, Kind, Request};
use cardpass_domain::staff::Permission;
use cardpass_pki::NationalId;
use cardpass_store::named;
use cardpass_system::clock::Time;
use serde::Serialize;

use super::access;
use super::error::{AdminError, Result};
use super::principal::{PeopleChange, Principal};

/// How many people share a transaction.
const CHUNK: usize = 100;
/// How many people are looked up at a time.
const PAGE: u32 = 1000;

/// What to do, and to whom.
#[derive(Debug, Clone)]
pub struct Bulk {
    /// What to do.
    pub action: Action,
    /// To whom. The action narrows it to those whom it fits.
    pub filter: Filter,
    /// Whether the result is only counted.
    pub is_dry: bool,
    /// Requests and restrictions from after this time are left, since a dry run did not count them.
    pub as_of: Option<Time>,
}

/// What to do for each person.
#[derive(Debug, Clone)]
pub enum Action {
    /// File a request for a credential, if they have none.
    File,
    /// Approve their waiting request for a credential.
    Approve {
        /// Also where the data is only the person's own word. An officer must have checked it (M2).
        includes_self_declared: bool,
        /// Whether they are told by mail.
        with_notice: bool,
    },
    /// Send that request back, with this reason.
    Return(String),
    /// Refuse it, with this reason.
    Reject(String),
    /// Invite those who are approved and have no phone.
    Invite {
        /// How many weekly reminders follow.
        reminders: u32,
        /// Also those who were invited before.
        is_repeat: bool,
    },
    /// Lift this restriction.
    Lift(Restriction),
}

named! {
    /// Why somebody who matches was left as they are.
    pub enum Left {
        /// Data that an approval needs is missing.
        Incomplete = "incomplete",
        /// The data is the person's own word.
        SelfDeclared = "self_declared",
        /// Another person has their e-mail address, which an approval would confirm.
        SharedEmail = "shared_email",
        /// They are suspended, locked or deleted.
        Barred = "barred",
        /// They have no e-mail address.
        NoEmail = "no_email",
        /// They are suspended for misconduct, which is lifted for one person at a time.
        Misconduct = "misconduct",
        /// Their lock ends only with a new affiliation or a longer grace period.
        Ended = "ended",
        /// They are the caller, or staff of a higher unit.
        OutOfReach = "out_of_reach",
        /// They have changed since they were counted.
        Changed = "changed",
    }
}

/// What came of it, or would.
#[derive(Debug, Default, Serialize)]
pub struct Report {
    /// For how many people it was done.
    pub done: u32,
    /// How many were left, for each reason.
    pub left: BTreeMap<Left, u32>,
    /// How many requests lack each field.
    pub missing: BTreeMap<&'static str, u32>,
    /// How many of those whose request was decided have no address to which it could be mailed.
    pub without_email: u32,
}

/// Takes the action for everybody in the caller's units who matches.
pub async fn apply(caller: &Principal, bulk: &Bulk) -> Result<Report> {
    let permission = bulk.action.permission();
    let scope = access::scope_of(caller, permission, &bulk.filter).await?;
    if let Action::Return(reason) | Action::Reject(reason) = &bulk.action {
        people::paragraphs(reason).map_err(DecisionError::from)?;
    }
    let Some(filter) = bulk.action.narrow(&bulk.filter) else { return Ok(Report::default()) };
    let mut job = Job {
        caller,
        bulk,
        out_of_reach: access::out_of_reach(caller, permission).await?,
        tree: Tree::load(&mut caller.app().read()).await?,
        scope,
        report: Report::default(),
    };

    let mut after = None;
    loop {
        let conn = &mut caller.app().read();
        let page = listing::page(conn, &job.scope, &filter, after.as_ref(), PAGE).await?;
        let Some(last) = page.last() else { return Ok(job.report) };
        after = Some(last.person.record.national_id.clone());
        for chunk in page.chunks(CHUNK) {
            let began = Instant::now();
            job.apply_to_chunk(chunk).await?;
            caller.app().store().give_way_after(began.elapsed()).await;
        }
    }
}

impl Action {
    /// What a caller needs for it.
    pub fn permission(&self) -> Permission {
        match self {
            Self::File => Permission::Edit,
            Self::Approve { .. } | Self::Return(_) | Self::Reject(_) => Permission::Decide,
            Self::Invite { .. } => Permission::Invite,
            Self::Lift(_) => Permission::Help,
        }
    }

    /// The filter for those whom the action fits. `None` if the given one rules them all out.
    fn narrow(&self, given: &Filter) -> Option<Filter> {
        fn require<T: PartialEq + Copy>(field: &mut Option<T>, value: T) -> Option<()> {
            (*field.get_or_insert(value) == value).then_some(())
        }
        let mut filter = given.clone();
        match self {
            Self::File => require(&mut filter.request, RequestState::None)?,
            Self::Approve { .. } | Self::Return(_) | Self::Reject(_) => {
                require(&mut filter.request, RequestState::Filed)?;
            }
            Self::Invite { is_repeat, .. } => {
                require(&mut filter.request, RequestState::Approved)?;
                require(&mut filter.phone, Phones::None)?;
                if !is_repeat {
                    require(&mut filter.is_invited, false)?;
                }
            }
            Self::Lift(Restriction::Suspension) => {
                require(&mut filter.standing, Standing::Suspended)?;
            }
            Self::Lift(Restriction::Lock) => require(&mut filter.standing, Standing::Locked)?,
            Self::Lift(Restriction::Loss) if filter.phone == Some(Phones::None) => return None,
            Self::Lift(Restriction::Loss) => filter.phone = Some(Phones::Lost),
        }
        Some(filter)
    }
}

/// An action that is under way.
struct Job<'a> {
    caller: &'a Principal,
    bulk: &'a Bulk,
    scope: Scope,
    tree: Tree,
    out_of_reach: Vec<NationalId>,
    report: Report,
}

/// Whether the action was taken for one person.
type Outcome = Result<(), Left>;

impl Job<'_> {
    /// Reads the people again under their locks. A dry run drops the change.
    async fn apply_to_chunk(&mut self, chunk: &[Listed]) -> Result<()> {
        let PeopleChange { mut change, people_lock } = self.caller.begin_update().await?;
        change.pace_mail();
        let ids: Vec<PersonId> = chunk.iter().map(|listed| listed.person.id).collect();
        let locks = change.lock_people(ids).await?;
        let mut waiting = requests::of_all(&mut change, locks.ids()).await?;
        waiting.retain(|request| request.kind == Kind::Credential && request.is_waiting());

        for person in people::by_ids(&mut change, locks.ids()).await? {
            let locked = locks.get(person.id)?;
            let position = waiting.iter().position(|request| request.person == person.id);
            let request = position.map(|position| waiting.swap_remove(position));
            match self.apply_to(&mut change, people_lock, locked, person, request).await? {
                Ok(()) => self.report.done += 1,
                Err(why) => *self.report.left.entry(why).or_default() += 1,
            }
        }
        if !self.bulk.is_dry {
            change.commit().await?;
        }
        Ok(())
    }

    async fn apply_to(
        &mut self,
        change: &mut Change,
        people_lock: PeopleLock,
        locked: LockedPerson,
        person: Person,
        request: Option<Request>,
    ) -> Result<Outcome> {
        if self.out_of_reach.contains(&person.record.national_id) {
            return Ok(Err(Left::OutOfReach));
        }
        if !self.tree.get(person.unit).is_some_and(|unit| self.scope.covers(&unit.path)) {
            return Ok(Err(Left::Changed));
        }
        let decision = match &self.bulk.action {
            Action::File => return file(change, &person).await,
            Action::Invite { reminders, .. } => {
                return invite(change, locked, &person, *reminders).await;
            }
            Action::Lift(what) => return lift(change, &person, *what, self.bulk.as_of).await,
            Action::Approve { .. } => Decision::Approve,
            Action::Return(reason) => Decision::Return(reason),
            Action::Reject(reason) => Decision::Reject(reason),
        };
        let was_counted =
            |request: &Request| self.bulk.as_of.is_none_or(|at| request.filed_at <= at);
        let Some(request) = request.filter(was_counted) else { return Ok(Err(Left::Changed)) };
        self.decide(change, people_lock, LockedRequest { locked, person, request }, decision).await
    }

    async fn decide(
        &mut self,
        change: &mut Change,
        people_lock: PeopleLock,
        mut case: LockedRequest,
        decision: Decision<'_>,
    ) -> Result<Outcome> {
        let action = &self.bulk.action;
        if matches!(action, Action::Approve { includes_self_declared: false, .. })
            && is_self_declared(&case)
        {
            return Ok(Err(Left::SelfDeclared));
        }
        if matches!(action, Action::Approve { .. })
            && let Some(email) = &case.person.record.email
            && search::is_email_shared(change, email, Some(case.person.id)).await?
        {
            return Ok(Err(Left::SharedEmail));
        }
        let decided =
            decision::carry_out(change, people_lock, &mut case, decision, Officer::default());
        match decided.await {
            Ok(()) => {}
            Err(DecisionError::Incomplete(fields)) => {
                for field in fields {
                    *self.report.missing.entry(field).or_default() += 1;
                }
                return Ok(Err(Left::Incomplete));
            }
            Err(DecisionError::Restricted(_)) => return Ok(Err(Left::Barred)),
            Err(DecisionError::Decided) => return Ok(Err(Left::Changed)),
            Err(other) => return Err(other.into()),
        }
        if !matches!(action, Action::Approve { with_notice: false, .. }) {
            self.report.without_email += u32::from(case.person.record.email.is_none());
            decision::tell(change, &case).await?;
        }
        Ok(Ok(()))
    }
}

/// Whether the person registered themselves, or asks with other data than their record has.
fn is_self_declared(case: &LockedRequest) -> bool {
    let LockedRequest { person, request, .. } = case;
    person.status.applied_at.is_some() || decision::proposed(person, Some(request)) != person.record
}

async fn file(change: &mut Change, person: &Person) -> Result<Outcome> {
    if !person.status.is_good() {
        return Ok(Err(Left::Barred));
    }
    Ok(decision::file(change, person.id).await?.then_some(()).ok_or(Left::Changed))
}

async fn invite(
    change: &mut Change,
    locked: LockedPerson,
    person: &Person,
    reminders: u32,
) -> Result<Outcome> {
    if !person.status.is_good() {
        return Ok(Err(Left::Barred));
    }
    if person.record.email.is_none() {
        return Ok(Err(Left::NoEmail));
    }
    invitation::invite(change, locked, reminders).await?;
    Ok(Ok(()))
}

async fn lift(
    change: &mut Change,
    person: &Person,
    what: Restriction,
    as_of: Option<Time>,
) -> Result<Outcome> {
    let is_new = |since: Time| as_of.is_some_and(|counted_at| since > counted_at);
    if what == Restriction::Loss && suspension::latest(change, person.id).await?.is_some_and(is_new)
    {
        return Ok(Err(Left::Changed));
    }
    if what == Restriction::Lock && person.status.locked == Some(status::Locked::Ended) {
        return Ok(Err(Left::Ended));
    }
    if what == Restriction::Suspension {
        let suspensions = status::suspensions(change, person.id).await?;
        if suspensions.iter().any(|each| each.is_for_misconduct && each.lifted_at.is_none()) {
            return Ok(Err(Left::Misconduct));
        }
        if suspensions.iter().any(|each| is_new(each.since)) {
            return Ok(Err(Left::Changed));
        }
    }
    match lifecycle::lift(change, person.id, what).await {
        Ok(()) => Ok(Ok(())),
        Err(LifecycleError::NotNow(_)) => Ok(Err(Left::Changed)),
        Err(other) => Err(AdminError::from(other)),
    }
}
