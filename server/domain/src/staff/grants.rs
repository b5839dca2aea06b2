//! Granting and ending rights. Nobody does that beyond their own scope or time, or for themselves.

use cardpass_pki::NationalId;
use cardpass_store::{InternalError, Lock, Result, sql};
use cardpass_system::clock::{Time, days};

use super::role::{Permission, Role};
use super::{Member, RoleGrant};
use crate::audit::{Change, Event, Kind};
use crate::ids::{GrantId, StaffId, UnitId};
use crate::people::check_digit::{self, WrongNumber};
use crate::people::unit::{self, UnitError};
use crate::people::{self};

/// On whose authority rights and units change.
#[derive(Debug, Clone, Copy)]
pub enum Granter<'a> {
    /// Whoever has the command line has every right.
    Operator,
    /// An administrator, within their units.
    Staff(&'a Member),
}

/// A right to be given.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct NewGrant {
    pub to: NationalId,
    pub role: Role,
    pub unit: UnitId,
    /// Makes it temporary.
    pub ends_at: Option<Time>,
}

/// Why rights or units were not changed.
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
    /// Takes the lock on all rights, and checks this authority as it then stands. Returns when it
    /// ends. Two administrators thus cannot remove each other at once.
    pub(super) async fn over(
        self,
        change: &mut Change,
        path: &str,
    ) -> Result<Option<Time>, GrantError> {
        change.lock(Lock::Staff).await?;
        let Self::Staff(member) = self else { return Ok(None) };
        let rights = super::by_id(change, member.id).await?.map_or(Vec::new(), |it| it.rights);
        let own = rights
            .iter()
            .filter(|it| it.role.has(Permission::Administer) && path.starts_with(&it.path));
        own.map(|it| it.ends_at)
            .max_by_key(|end| end.unwrap_or(Time(i64::MAX)))
            .ok_or(GrantError::OutOfScope)
    }

    pub(super) fn refuse_own(self, whose: &NationalId) -> Result<(), GrantError> {
        match self {
            Self::Staff(member) if member.national_id == *whose => Err(GrantError::Own),
            _ => Ok(()),
        }
    }
}

/// Gives a right, or another end to one that is held. It opens the account if there is none.
pub async fn grant(
    change: &mut Change,
    by: Granter<'_>,
    grant: &NewGrant,
) -> Result<Member, GrantError> {
    let (tree, now, most) =
        (unit::lock(change).await?, change.now(), change.settings().staff.temporary_right_days);
    let unit = tree.get(grant.unit).ok_or(GrantError::OutOfScope)?;
    let authority_ends = by.over(change, &unit.path).await?;
    by.refuse_own(&grant.to)?;
    // An end is that of a day, so the last day counts whole.
    if grant.ends_at.is_some_and(|end| end <= now || end > now + days(most + 1)) {
        return Err(GrantError::Term(most));
    } else if authority_ends.is_some_and(|limit| grant.ends_at.is_none_or(|end| end > limit)) {
        return Err(GrantError::Outlasts);
    }
    let name = people::find(change, &grant.to).await?.map(|it| it.full_name());
    if name.is_none() {
        check_digit::check(&grant.to)?;
    }
    let is_new = super::find(change, &grant.to).await?.is_none_or(|it| it.rights.is_empty());
    let open = sql("INSERT INTO staff (id, national_id, name, seen_at) VALUES ($1, $2, $3, $4)
                    ON CONFLICT (national_id) DO UPDATE
                    SET seen_at = CASE WHEN $5 = 1 THEN $4 ELSE staff.seen_at END RETURNING id");
    // The register would tell an administrator the name behind any number.
    let name = name.filter(|_| matches!(by, Granter::Operator)).unwrap_or_default();
    let open =
        open.bind(StaffId::generate()).bind(grant.to.as_str()).bind(name).bind(now).bind(is_new);
    let staff: StaffId =
        open.value(change).await?.ok_or(InternalError::Damaged("staff account"))?;
    let insert =
        sql("INSERT INTO staff_right (id, staff, role, unit, granted_at, ends_at, checked_at)
                      VALUES ($1, $2, $3, $4, $5, $6, $5)
                      ON CONFLICT (staff, role, unit) DO UPDATE SET ends_at = $6, checked_at = $5
                      RETURNING id");
    let insert =
        insert.bind(GrantId::generate()).bind(staff).bind(grant.role).bind(grant.unit).bind(now);
    let right =
        insert.bind(grant.ends_at).value(change).await?.ok_or(InternalError::Damaged("right"))?;
    let event = event(Kind::RightGranted, staff, right, grant.role, grant.unit);
    change.record(grant.ends_at.into_iter().fold(event, |it, end| it.with("until", end)));
    Ok(super::by_id(change, staff).await?.ok_or(InternalError::Damaged("staff account"))?)
}

/// Ends a right at once.
pub async fn end_grant(
    change: &mut Change,
    by: Granter<'_>,
    id: GrantId,
) -> Result<(), GrantError> {
    reach(change, by, id).await?;
    Ok(end(change, id, "removed").await.map(drop)?)
}

/// Another's right that `by` may change.
pub(super) async fn reach(
    change: &mut Change,
    by: Granter<'_>,
    id: GrantId,
) -> Result<RoleGrant, GrantError> {
    let holder = sql("SELECT staff FROM staff_right WHERE id = $1").bind(id).value(change).await?;
    let holder = super::by_id(change, holder.ok_or(GrantError::OutOfScope)?).await?;
    let Member { rights, national_id, .. } = holder.ok_or(GrantError::OutOfScope)?;
    let right = rights.into_iter().find(|it| it.id == id).ok_or(GrantError::OutOfScope)?;
    by.over(change, &right.path).await?;
    by.refuse_own(&national_id).map(|()| right)
}

/// Ends the rights of somebody whose identity is deleted.
pub async fn end_grants_of(change: &mut Change, id: &NationalId) -> Result<()> {
    for right in super::find(change, id).await?.map_or(Vec::new(), |it| it.rights) {
        end(change, right.id, "person_deleted").await?;
    }
    Ok(())
}

/// Says whether there was such a right.
pub async fn end(change: &mut Change, id: GrantId, reason: &str) -> Result<bool> {
    let delete = sql("DELETE FROM staff_right WHERE id = $1 RETURNING staff, role, unit");
    let Some(mut row) = delete.bind(id).one(change).await? else { return Ok(false) };
    let staff = row.take()?;
    change.record(
        event(Kind::RightEnded, staff, id, row.take()?, row.take()?).with("reason", reason),
    );
    let update = sql("UPDATE staff SET left_at = $1 WHERE id = $2");
    update.bind(change.now()).bind(staff).run(change).await.map(|_| true)
}

/// Has a right end by then, and says whether it would have lasted longer.
pub async fn end_by(change: &mut Change, id: GrantId, end: Time) -> Result<bool> {
    let update = sql(
        "UPDATE staff_right SET ends_at = $2 WHERE id = $1 AND (ends_at IS NULL OR ends_at > $2)",
    );
    Ok(update.bind(id).bind(end).run(change).await? > 0)
}

/// Lets an account in again that went unused. `by` must reach all its rights.
pub async fn unlock(change: &mut Change, by: Granter<'_>, id: StaffId) -> Result<(), GrantError> {
    let member = super::by_id(change, id).await?.filter(|it| !it.rights.is_empty());
    for right in member.ok_or(GrantError::OutOfScope)?.rights {
        reach(change, by, right.id).await?;
    }
    sql("UPDATE staff SET seen_at = $1 WHERE id = $2")
        .bind(change.now())
        .bind(id)
        .run(change)
        .await?;
    change.record(Event::new(Kind::StaffUnlocked).with("staff", id));
    Ok(())
}

/// Renames or moves a unit. After a move, the rights that it affects are due for review (R12).
pub async fn reorganise(
    change: &mut Change,
    by: Granter<'_>,
    id: UnitId,
    parent: UnitId,
    name: &str,
) -> Result<(), GrantError> {
    let tree = unit::lock(change).await?;
    let (unit, to) = tree.get(id).zip(tree.get(parent)).ok_or(GrantError::OutOfScope)?;
    let from = unit.parent.and_then(|id| tree.get(id)).ok_or(UnitError::Circular)?;
    by.over(change, &from.path).await?;
    by.over(change, &to.path).await?;
    unit::change(change, &tree, unit, to, name).await??;
    if from.id != to.id {
        // Those above it whose reach has grown or shrunk, and all within it.
        let is_common = |above| tree.is_within(from.id, above) && tree.is_within(to.id, above);
        let above = tree.upwards(from.id).chain(tree.upwards(to.id)).filter(|it| !is_common(it.id));
        for unit in Vec::from_iter(above.chain(tree.within(unit)).map(|it| it.id)) {
            sql("UPDATE staff_right SET checked_at = NULL WHERE unit = $1")
                .bind(unit)
                .run(change)
                .await?;
        }
    }
    Ok(())
}

/// Removes a unit that nothing lies in.
pub async fn remove_unit(
    change: &mut Change,
    by: Granter<'_>,
    id: UnitId,
) -> Result<(), GrantError> {
    let tree = unit::lock(change).await?;
    let parent = tree.get(id).ok_or(GrantError::OutOfScope)?.parent.and_then(|id| tree.get(id));
    by.over(change, &parent.ok_or(UnitError::Circular)?.path).await?;
    if sql("SELECT 1 FROM staff_right WHERE unit = $1 LIMIT 1")
        .bind(id)
        .one(change)
        .await?
        .is_some()
    {
        return Err(UnitError::InUse.into());
    }
    Ok(unit::remove(change, id).await??)
}

fn event(kind: Kind, staff: StaffId, right: GrantId, role: Role, unit: UnitId) -> Event {
    Event::new(kind).with("staff", staff).with("right", right).with("role", role).with("unit", unit)
}
