//! Granting, ending and reviewing the roles of staff (R11, R12).

use cardpass_domain::audit::{self, Event, Kind};
use cardpass_domain::ids::{GrantId, StaffId, UnitId};
use cardpass_domain::names::Names;
use cardpass_domain::people::unit::{self, Tree};
use cardpass_domain::people::update::UnitRef;
use cardpass_domain::staff::review::{self, Review};
use cardpass_domain::staff::{self, Member, NewGrant, Permission, Role, RoleGrant};
use cardpass_pki::NationalId;
use jiff::civil::Date;

use super::error::{AdminError, Result};
use super::principal::{PeopleChange, Principal};

/// A role to be granted.
#[derive(Debug)]
pub struct Grant {
    /// Who gets it.
    pub to: NationalId,
    /// The role.
    pub role: Role,
    /// Where it holds. An operator may give a unit's name, and the unit is added if it is new.
    pub unit: UnitRef,
    /// Makes it temporary.
    pub last_day: Option<Date>,
}

/// The result of a grant.
#[derive(Debug)]
pub struct Granted {
    /// The account, with all its roles.
    pub member: Member,
    /// The full names of the units that were added for it.
    pub new_units: Vec<String>,
}

/// A role with its holder, for the question before its end.
#[derive(Debug)]
pub struct HeldGrant {
    /// The name of whoever has it.
    pub holder: String,
    /// The role.
    pub grant: RoleGrant,
    /// The full name of its unit.
    pub unit: String,
    /// Whether they have no other in the caller's units.
    pub is_last: bool,
}

/// The staff accounts that the caller may see.
pub struct StaffList {
    /// Each has only its roles within the caller's units.
    pub members: Vec<Member>,
    /// All units.
    pub tree: Tree,
    caller: Principal,
}

/// A recorded review, with its reviewer's name.
#[derive(Debug)]
pub struct PastReview {
    /// The review.
    pub review: Review,
    /// A member of staff by name, or an operator or a key as the audit log calls them.
    pub reviewer: String,
    /// The name of each verdict's holder, in their order. `None` if their account is erased.
    pub holders: Vec<Option<String>>,
}

impl StaffList {
    /// Whether the caller may end or review this role of this account.
    pub fn may_change(&self, member: &Member, grant: &RoleGrant) -> bool {
        !self.caller.is(&member.national_id)
            && self.caller.scope(Permission::Administer).covers(&grant.path)
    }
}

/// Records the view, and lists the accounts with a role in the caller's units. An operator may ask
/// for the former staff too, who have no role left.
pub async fn list(caller: &Principal, with_former: bool) -> Result<StaffList> {
    let scope = caller.require(Permission::SeeStaff)?;
    if with_former {
        caller.require_operator()?;
    }
    audit::record(caller.app(), caller.actor(), [Event::new(Kind::StaffListed)]).await?;
    let conn = &mut caller.app().read();
    let members =
        if with_former { staff::all(conn).await? } else { staff::within(conn, &scope).await? };
    Ok(StaffList { members, tree: Tree::load(conn).await?, caller: caller.clone() })
}

/// The staff account of a national id, with all its roles.
pub async fn find(caller: &Principal, national_id: &NationalId) -> Result<Option<Member>> {
    caller.require_operator()?;
    Ok(staff::find(&mut caller.app().read(), national_id).await?)
}

/// Grants a role, or gives another end to one that is held. It opens the account if there is none.
pub async fn grant(caller: &Principal, grant: Grant) -> Result<Granted> {
    caller.require(Permission::Administer)?;
    let PeopleChange { mut change, people_lock } = caller.begin_update().await?;
    let mut tree = Tree::load(&mut change).await?;
    let unit = match &grant.unit {
        UnitRef::Id(id) => *id,
        UnitRef::Name(name) => {
            caller.require_operator()?;
            tree.find_or_draft(UnitId::ROOT, name)?
        }
    };
    let new_units = tree.drafted();
    unit::save_drafts(&mut change, people_lock, &mut tree).await?;

    let ends_at = grant.last_day.map(|day| change.settings().issuer.time_zone.end_of(day));
    let grant = NewGrant { to: grant.to, role: grant.role, unit, ends_at };
    let member = staff::grant(&mut change, caller.granter(), &grant).await?;
    change.commit().await?;
    Ok(Granted { member, new_units })
}

/// Shows a role that the caller may end.
pub async fn show_grant(caller: &Principal, id: GrantId) -> Result<HeldGrant> {
    let scope = caller.require(Permission::Administer)?;
    let conn = &mut caller.app().read();
    for member in staff::within(conn, &scope).await? {
        let Some(grant) = member.grants.iter().find(|grant| grant.id == id) else { continue };
        if caller.is(&member.national_id) {
            return Err(AdminError::OwnRecord);
        }
        return Ok(HeldGrant {
            holder: member.label().to_owned(),
            grant: grant.clone(),
            unit: Tree::load(conn).await?.full_name(grant.unit),
            is_last: member.grants.len() == 1,
        });
    }
    Err(AdminError::NotFound("role"))
}

/// Ends roles at once.
pub async fn end_grants(caller: &Principal, grants: &[GrantId]) -> Result<()> {
    caller.require(Permission::Administer)?;
    let mut change = caller.begin_update().await?.change;
    for &id in grants {
        staff::end_grant(&mut change, caller.granter(), id).await?;
    }
    Ok(change.commit().await?)
}

/// Lets an account in again that was locked because it went unused (R6).
pub async fn unlock(caller: &Principal, id: StaffId) -> Result<()> {
    caller.require(Permission::Administer)?;
    let mut change = caller.begin_update().await?.change;
    staff::unlock(&mut change, caller.granter(), id).await?;
    Ok(change.commit().await?)
}

/// Records a review, which keeps some roles for another period and ends others.
pub async fn review(caller: &Principal, kept: &[GrantId], ended: &[GrantId]) -> Result<()> {
    caller.require(Permission::Administer)?;
    if kept.is_empty() && ended.is_empty() {
        return Err(AdminError::Conflict("the review names no role".into()));
    }
    let mut change = caller.begin_update().await?.change;
    review::record(&mut change, caller.granter(), kept, ended).await?;
    Ok(change.commit().await?)
}

/// The latest reviews in the caller's units, newest first.
pub async fn past_reviews(caller: &Principal) -> Result<Vec<PastReview>> {
    let scope = caller.require(Permission::SeeStaff)?;
    let conn = &mut caller.app().read();
    let mut names = Names::default();
    let mut past = Vec::new();
    for review in review::latest(conn, &scope).await? {
        let account = review.reviewer.strip_prefix("staff:").unwrap_or_default();
        let reviewer = names.staff(conn, account).await?.unwrap_or(review.reviewer.clone());
        let mut holders = Vec::new();
        for verdict in &review.verdicts {
            holders.push(names.staff(conn, &verdict.staff.to_string()).await?);
        }
        past.push(PastReview { review, reviewer, holders });
    }
    Ok(past)
}

/// Whether somebody else's role awaits the caller's review.
pub async fn is_review_due(caller: &Principal) -> Result<bool> {
    let scope = caller.require(Permission::Administer)?;
    let conn = &mut caller.app().read();
    let members = staff::within(conn, &scope).await?;
    let others = members.iter().filter(|member| !caller.is(&member.national_id));
    Ok(others.flat_map(|member| &member.grants).any(|grant| grant.is_due(conn)))
}
