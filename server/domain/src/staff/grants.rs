//! Granting and ending roles. Nobody does that beyond their own units or term, or for themselves.

use cardpass_pki::NationalId;
use cardpass_store::{InternalError, Lock, Result, sql};
use cardpass_system::clock::{Time, days};

use super::account::{self, Member, RoleGrant};
use super::api_key::{self, ApiKey};
use super::role::{Permission, Role};
use crate::audit::restorable::{RightEnded, RightGranted};
use crate::audit::{Change, Event, Kind};
use crate::ids::{GrantId, StaffId, UnitId};
use crate::people;
use crate::people::check_digit::{self, WrongNumber};
use crate::people::unit::{self, Tree, UnitError};
use crate::people::update::{self, PeopleLock};

/// On whose authority roles and units change.
#[derive(Debug, Clone, Copy)]
pub enum Granter<'a> {
    /// Whoever has the command line may grant anything.
    Operator,
    /// An administrator, within their units.
    Staff(&'a Member),
    /// A key of the management API, within its unit.
    Key(&'a ApiKey),
}

/// A role to be granted.
#[derive(Debug, Clone)]
pub struct NewGrant {
    /// Who gets it.
    pub to: NationalId,
    /// The role.
    pub role: Role,
    /// Where it holds.
    pub unit: UnitId,
    /// Makes it temporary.
    pub ends_at: Option<Time>,
}

/// Why roles or units were not changed.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum GrantError {
    #[error("there is no such right, account or unit within your units")]
    OutOfScope,
    #[error("nobody changes or reviews their own rights")]
    Own,
    #[error("a temporary right must end in the future, and within {0} days")]
    Term(u32),
    #[error("a right cannot last longer than that of the administrator who grants it")]
    Outlasts,
    #[error("the national id cannot be used: {0}")]
    Number(#[from] WrongNumber),
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl Granter<'_> {
    /// Checks that they administer the unit with this path, and returns when that ends. It reads
    /// their roles again under the lock, so two administrators cannot remove each other at once.
    async fn require_unit(
        self,
        change: &mut Change,
        path: &str,
    ) -> Result<Option<Time>, GrantError> {
        change.lock(Lock::Staff).await?;
        let member = match self {
            Self::Operator => return Ok(None),
            Self::Staff(member) => member,
            Self::Key(key) => {
                let key = api_key::find(change, &key.name).await?;
                let key = key.filter(|key| key.scope(Permission::Administer).covers(path));
                return Ok(key.ok_or(GrantError::OutOfScope)?.ends_at);
            }
        };
        let member = account::by_id(change, member.id).await?.ok_or(GrantError::OutOfScope)?;
        let administering = member.grants.iter().filter(|grant| {
            grant.role.has(Permission::Administer) && path.starts_with(&grant.path)
        });
        let longest = administering.max_by_key(|grant| grant.ends_at.unwrap_or(Time(i64::MAX)));
        Ok(longest.ok_or(GrantError::OutOfScope)?.ends_at)
    }

    fn refuse_own(self, holder: &NationalId) -> Result<(), GrantError> {
        match self {
            Self::Staff(member) if member.national_id == *holder => Err(GrantError::Own),
            _ => Ok(()),
        }
    }
}

/// Grants a role, or gives another end to one that is held. It opens the account if there is none.
pub async fn grant(
    change: &mut Change,
    by: Granter<'_>,
    grant: &NewGrant,
) -> Result<Member, GrantError> {
    update::lock(change).await?;
    let tree = Tree::load(change).await?;
    let unit = tree.get(grant.unit).ok_or(GrantError::OutOfScope)?;
    let authority_ends = by.require_unit(change, &unit.path).await?;
    by.refuse_own(&grant.to)?;
    check_term(change, grant.ends_at, authority_ends)?;

    let staff = open_account(change, by, &grant.to).await?;
    let id = sql("INSERT INTO staff_right (id, staff, role, unit, granted_at, ends_at, checked_at)
                  VALUES ($1, $2, $3, $4, $5, $6, $5)
                  ON CONFLICT (staff, role, unit) DO UPDATE SET ends_at = $6, checked_at = $5
                  RETURNING id")
    .bind(GrantId::generate())
    .bind(staff)
    .bind(grant.role)
    .bind(grant.unit)
    .bind(change.now())
    .bind(grant.ends_at)
    .value(change)
    .await?
    .ok_or(InternalError::Damaged("right"))?;

    let event =
        RightGranted { staff, grant: id, role: grant.role, unit: grant.unit, until: grant.ends_at };
    change.record(event.into());
    Ok(account::by_id(change, staff).await?.ok_or(InternalError::Damaged("staff account"))?)
}

fn check_term(
    change: &Change,
    ends_at: Option<Time>,
    authority_ends: Option<Time>,
) -> Result<(), GrantError> {
    let now = change.now();
    let most_days = change.settings().staff.temporary_right_days;
    // An end is that of a day, so the last day counts whole.
    if ends_at.is_some_and(|end| end <= now || end > now + days(most_days + 1)) {
        return Err(GrantError::Term(most_days));
    }
    if authority_ends.is_some_and(|limit| ends_at.is_none_or(|end| end > limit)) {
        return Err(GrantError::Outlasts);
    }
    Ok(())
}

async fn open_account(
    change: &mut Change,
    by: Granter<'_>,
    holder: &NationalId,
) -> Result<StaffId, GrantError> {
    let person = people::find(change, holder).await?;
    if person.is_none() {
        check_digit::check(holder)?;
    }
    // Otherwise a local administrator could learn the name behind any number.
    let name = match (person, by) {
        (Some(person), Granter::Operator) => person.full_name(),
        _ => String::new(),
    };
    let is_new = account::find(change, holder).await?.is_none_or(|member| member.grants.is_empty());
    let id = sql("INSERT INTO staff (id, national_id, name, seen_at) VALUES ($1, $2, $3, $4)
                  ON CONFLICT (national_id) DO UPDATE
                  SET seen_at = CASE WHEN $5 = 1 THEN $4 ELSE staff.seen_at END RETURNING id")
    .bind(StaffId::generate())
    .bind(holder.as_str())
    .bind(name)
    .bind(change.now())
    .bind(is_new)
    .value(change)
    .await?;
    Ok(id.ok_or(InternalError::Damaged("staff account"))?)
}

/// Ends a role at once.
pub async fn end_grant(
    change: &mut Change,
    by: Granter<'_>,
    id: GrantId,
) -> Result<(), GrantError> {
    find_changeable(change, by, id).await?;
    end(change, id, "removed").await?;
    Ok(())
}

/// Somebody else's role that `by` may change, and its holder.
pub(super) async fn find_changeable(
    change: &mut Change,
    by: Granter<'_>,
    id: GrantId,
) -> Result<(StaffId, RoleGrant), GrantError> {
    let holder = sql("SELECT staff FROM staff_right WHERE id = $1").bind(id).value(change).await?;
    let holder = holder.ok_or(GrantError::OutOfScope)?;
    let holder = account::by_id(change, holder).await?.ok_or(GrantError::OutOfScope)?;
    let grant =
        holder.grants.into_iter().find(|grant| grant.id == id).ok_or(GrantError::OutOfScope)?;
    by.require_unit(change, &grant.path).await?;
    by.refuse_own(&holder.national_id)?;
    Ok((holder.id, grant))
}

/// Ends the roles of a person who is deleted.
pub async fn end_grants_of(change: &mut Change, id: &NationalId) -> Result<()> {
    let Some(member) = account::find(change, id).await? else { return Ok(()) };
    for grant in member.grants {
        end(change, grant.id, "person_deleted").await?;
    }
    Ok(())
}

/// Ends a role without asking on whose authority, and says whether there was one.
pub async fn end(change: &mut Change, id: GrantId, reason: &str) -> Result<bool> {
    let delete = sql("DELETE FROM staff_right WHERE id = $1 RETURNING staff, role, unit");
    let Some(row) = delete.bind(id).one(change).await? else { return Ok(false) };
    let staff = row.get("staff")?;
    let event = RightEnded {
        staff,
        grant: id,
        role: row.get("role")?,
        unit: row.get("unit")?,
        reason: reason.to_owned(),
    };
    change.record(event.into());
    let update = sql("UPDATE staff SET left_at = $1 WHERE id = $2");
    update.bind(change.now()).bind(staff).run(change).await?;
    Ok(true)
}

/// Has a role end by then, and says whether it would have lasted longer.
pub async fn end_by(change: &mut Change, id: GrantId, end: Time) -> Result<bool> {
    let update = sql("UPDATE staff_right SET ends_at = $2
                      WHERE id = $1 AND (ends_at IS NULL OR ends_at > $2)");
    Ok(update.bind(id).bind(end).run(change).await? > 0)
}

/// Lets an account in again that went unused. `by` must be able to change all its roles.
pub async fn unlock(change: &mut Change, by: Granter<'_>, id: StaffId) -> Result<(), GrantError> {
    let member = account::by_id(change, id).await?.filter(|member| !member.grants.is_empty());
    for grant in member.ok_or(GrantError::OutOfScope)?.grants {
        find_changeable(change, by, grant.id).await?;
    }
    let update = sql("UPDATE staff SET seen_at = $1 WHERE id = $2");
    update.bind(change.now()).bind(id).run(change).await?;
    change.record(Event::new(Kind::StaffUnlocked).with("staff", id));
    Ok(())
}

/// Renames or moves a unit. After a move, the roles that it affects are due for review (R12).
pub async fn reorganise(
    change: &mut Change,
    people_lock: PeopleLock,
    by: Granter<'_>,
    id: UnitId,
    parent: UnitId,
    name: &str,
) -> Result<(), GrantError> {
    let tree = Tree::load(change).await?;
    let unit = tree.get(id).ok_or(GrantError::OutOfScope)?;
    let to = tree.get(parent).ok_or(GrantError::OutOfScope)?;
    let from = unit.parent.and_then(|id| tree.get(id)).ok_or(UnitError::Circular)?;
    by.require_unit(change, &from.path).await?;
    by.require_unit(change, &to.path).await?;
    unit::change(change, people_lock, &tree, unit, to, name).await??;
    if from.id == to.id {
        return Ok(());
    }
    // The roles above it reach more or less than before, unless they cover both places.
    let covers_both = |above| tree.is_within(from.id, above) && tree.is_within(to.id, above);
    let above =
        tree.upwards(from.id).chain(tree.upwards(to.id)).filter(|above| !covers_both(above.id));
    let affected: Vec<UnitId> = above.chain(tree.within(unit)).map(|unit| unit.id).collect();
    for unit in affected {
        let update = sql("UPDATE staff_right SET checked_at = NULL WHERE unit = $1");
        update.bind(unit).run(change).await?;
    }
    Ok(())
}

/// Removes a unit that nothing lies in.
pub async fn remove_unit(
    change: &mut Change,
    people_lock: PeopleLock,
    by: Granter<'_>,
    id: UnitId,
) -> Result<(), GrantError> {
    let tree = Tree::load(change).await?;
    let unit = tree.get(id).ok_or(GrantError::OutOfScope)?;
    let parent = unit.parent.and_then(|id| tree.get(id)).ok_or(UnitError::Circular)?;
    by.require_unit(change, &parent.path).await?;
    let roles = sql("SELECT 1 FROM staff_right WHERE unit = $1
                     UNION ALL SELECT 1 FROM api_key WHERE unit = $1 LIMIT 1");
    if roles.bind(id).one(change).await?.is_some() {
        return Err(UnitError::InUse.into());
    }
    Ok(unit::remove(change, people_lock, id).await??)
}
