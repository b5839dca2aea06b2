//! A staff account, and the roles that it holds.

use std::collections::BTreeMap;

use cardpass_pki::NationalId;
use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;

use super::role::{Permission, Role};
use crate::config::Settings;
use crate::ids::{GrantId, StaffId, UnitId};
use crate::people::unit::Scope;
use crate::state::Connection;

/// A staff account.
#[derive(Debug, Clone)]
pub struct Member {
    /// The id by which the audit log names it.
    pub id: StaffId,
    /// That of the card which logs in to it.
    pub national_id: NationalId,
    /// From the person's record or their card. It is empty until either has given one.
    pub name: String,
    /// Its last login, or when it was opened or unlocked.
    pub seen_at: Time,
    /// Its roles that have not ended.
    pub grants: Vec<RoleGrant>,
}

/// A role within a unit.
#[derive(Debug, Clone)]
pub struct RoleGrant {
    /// The grant's own id.
    pub id: GrantId,
    /// The role.
    pub role: Role,
    /// The role holds in this unit and in all below it.
    pub unit: UnitId,
    /// That unit's path.
    pub path: String,
    /// When a temporary role ends.
    pub ends_at: Option<Time>,
    /// When it was granted or last reviewed. `None` after its unit was moved.
    pub checked_at: Option<Time>,
}

impl Member {
    /// Where it has a permission.
    pub fn scope(&self, permission: Permission) -> Scope {
        let giving = self.grants.iter().filter(|grant| grant.gives(permission));
        Scope::of(giving.map(|grant| grant.path.clone()))
    }

    /// Whether it has a permission anywhere.
    pub fn has(&self, permission: Permission) -> bool {
        self.grants.iter().any(|grant| grant.gives(permission))
    }

    /// Whether it has a role outside a scope.
    pub fn reaches_beyond(&self, scope: &Scope) -> bool {
        self.grants.iter().any(|grant| !scope.covers(&grant.path))
    }

    /// When it is locked unless it logs in (R6).
    pub fn locks_at(&self, settings: &Settings) -> Option<Time> {
        let months = settings.staff.staff_unused_months;
        (months > 0).then(|| self.seen_at.months_later(months))
    }

    /// Whether it has gone unused for too long.
    pub fn is_locked(&self, conn: &Connection) -> bool {
        self.locks_at(conn.settings()).is_some_and(|at| at <= conn.now())
    }

    /// Its name, or else its national id.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { self.national_id.as_str() } else { &self.name }
    }
}

impl RoleGrant {
    /// Whether it awaits its review (R12).
    pub fn is_due(&self, conn: &Connection) -> bool {
        let months = conn.settings().staff.review_months;
        self.checked_at.is_none_or(|at| at.months_later(months) <= conn.now())
    }

    fn gives(&self, permission: Permission) -> bool {
        self.role.has_in(self.unit, permission)
    }
}

/// Selects one row for each role of an account, or one with nulls if it has none.
macro_rules! select_members {
    ($conn:expr, $condition:literal) => {
        sql(concat!(
            "SELECT s.id, s.national_id, s.name, s.seen_at, r.id AS grant_id, r.role, r.unit, u.path,
                    r.ends_at, r.checked_at
             FROM staff s
             LEFT JOIN staff_right r ON r.staff = s.id AND (r.ends_at IS NULL OR r.ends_at > $1)
             LEFT JOIN unit u ON u.id = r.unit ",
            $condition,
            " ORDER BY r.granted_at, r.id"
        ))
        .bind($conn.now())
    };
}

/// The account with this id.
pub async fn by_id(conn: &mut Connection, id: StaffId) -> Result<Option<Member>> {
    let rows = select_members!(conn, "WHERE s.id = $2").bind(id).all(conn).await?;
    Ok(read_members(&rows)?.pop())
}

/// The account of whoever has this national id.
pub async fn find(conn: &mut Connection, id: &NationalId) -> Result<Option<Member>> {
    let rows =
        select_members!(conn, "WHERE s.national_id = $2").bind(id.as_str()).all(conn).await?;
    Ok(read_members(&rows)?.pop())
}

/// Every account by name, also those that have no role left.
pub async fn all(conn: &mut Connection) -> Result<Vec<Member>> {
    let rows = select_members!(conn, "").all(conn).await?;
    let mut members = read_members(&rows)?;
    members
        .sort_by_cached_key(|member| (member.name.to_lowercase(), member.national_id.to_string()));
    Ok(members)
}

/// The accounts that have a role within `scope`, each with those roles alone.
pub async fn within(conn: &mut Connection, scope: &Scope) -> Result<Vec<Member>> {
    let mut members = all(conn).await?;
    for member in &mut members {
        member.grants.retain(|grant| scope.covers(&grant.path));
    }
    members.retain(|member| !member.grants.is_empty());
    Ok(members)
}

fn read_members(rows: &[Row]) -> Result<Vec<Member>> {
    let mut members = BTreeMap::new();
    for row in rows {
        let member = Member {
            id: row.get("id")?,
            national_id: row.get_parsed("national_id", "national id")?,
            name: row.get("name")?,
            seen_at: row.get("seen_at")?,
            grants: Vec::new(),
        };
        let member = members.entry(member.id).or_insert(member);
        if let Some(id) = row.optional("grant_id")? {
            member.grants.push(RoleGrant {
                id,
                role: row.get("role")?,
                unit: row.get("unit")?,
                path: row.get("path")?,
                ends_at: row.optional("ends_at")?,
                checked_at: row.optional("checked_at")?,
            });
        }
    }
    Ok(members.into_values().collect())
}
