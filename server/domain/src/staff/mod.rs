//! The accounts of the back office, apart from their holders' personal ones (R11), and their rights.

mod grants;
pub mod review;
mod role;
pub mod session;
mod upkeep;

use std::collections::BTreeMap;

use cardpass_pki::NationalId;
use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;

pub use grants::{
    GrantError, Granter, NewGrant, end, end_by, end_grant, end_grants_of, grant, remove_unit,
    reorganise, unlock,
};
pub use role::{Permission, Role};
pub use upkeep::upkeep;

use crate::config::Settings;
use crate::ids::{GrantId, StaffId, UnitId};
use crate::people::unit::Scope;
use crate::state::Connection;

/// A staff account.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Member {
    pub id: StaffId,
    pub national_id: NationalId,
    /// From the register or the card. It is empty until either has given one.
    pub name: String,
    /// Its last login, or when it was opened or unlocked.
    pub seen_at: Time,
    /// Those that have not ended.
    pub rights: Vec<RoleGrant>,
}

/// A role within a unit.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct RoleGrant {
    pub id: GrantId,
    pub role: Role,
    pub unit: UnitId,
    /// The unit's.
    pub path: String,
    pub ends_at: Option<Time>,
    /// When it was granted or last reviewed. `None` after its unit was reorganised.
    pub checked_at: Option<Time>,
}

macro_rules! select_members {
    ($conn:expr, $rest:literal) => {
        sql(concat!(
            "SELECT s.id, s.national_id, s.name, s.seen_at, r.id, r.role, r.unit, u.path, r.ends_at,
                    r.checked_at
             FROM staff s
             LEFT JOIN staff_right r ON r.staff = s.id AND (r.ends_at IS NULL OR r.ends_at > $1)
             LEFT JOIN unit u ON u.id = r.unit ",
            $rest,
            " ORDER BY r.granted_at, r.id"
        ))
        .bind($conn.now())
    };
}

/// The account with this id.
pub async fn by_id(conn: &mut Connection, id: StaffId) -> Result<Option<Member>> {
    Ok(members(select_members!(conn, "WHERE s.id = $2").bind(id).all(conn).await?)?.pop())
}

/// The account of whoever has this national id.
pub async fn find(conn: &mut Connection, id: &NationalId) -> Result<Option<Member>> {
    let select = select_members!(conn, "WHERE s.national_id = $2").bind(id.as_str());
    Ok(members(select.all(conn).await?)?.pop())
}

/// Every account by name, those that have no right left too.
pub async fn all(conn: &mut Connection) -> Result<Vec<Member>> {
    let mut all = members(select_members!(conn, "").all(conn).await?)?;
    all.sort_by_cached_key(|it| (it.name.to_lowercase(), it.national_id.to_string()));
    Ok(all)
}

/// Those who have a right within `scope`, with those rights alone.
pub async fn within(conn: &mut Connection, scope: &Scope) -> Result<Vec<Member>> {
    let mut all = all(conn).await?;
    all.iter_mut().for_each(|it| it.rights.retain(|right| scope.covers(&right.path)));
    all.retain(|it| !it.rights.is_empty());
    Ok(all)
}

fn members(rows: Vec<Row>) -> Result<Vec<Member>> {
    let mut found = BTreeMap::new();
    for mut row in rows {
        let (id, national_id) = (row.take()?, row.parsed("national id")?);
        let member =
            Member { id, national_id, name: row.take()?, seen_at: row.take()?, rights: Vec::new() };
        let member = found.entry(id).or_insert(member);
        if let Some(id) = row.maybe()? {
            let (role, unit, path) = (row.take()?, row.take()?, row.take()?);
            member.rights.push(RoleGrant {
                id,
                role,
                unit,
                path,
                ends_at: row.maybe()?,
                checked_at: row.maybe()?,
            });
        }
    }
    Ok(found.into_values().collect())
}

impl RoleGrant {
    fn gives(&self, power: Permission) -> bool {
        self.role.has(power) && (power != Permission::ManageParties || self.unit == UnitId::ROOT)
    }
}

impl Member {
    /// Where it has a power.
    pub fn scope(&self, power: Permission) -> Scope {
        Scope::of(self.rights.iter().filter(|it| it.gives(power)).map(|it| it.path.clone()))
    }

    /// Whether it has a power anywhere.
    pub fn has(&self, power: Permission) -> bool {
        self.rights.iter().any(|it| it.gives(power))
    }

    /// Whether it has a right outside a scope.
    pub fn reaches_beyond(&self, scope: &Scope) -> bool {
        self.rights.iter().any(|it| !scope.covers(&it.path))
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

    /// Its name, or else its number.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { self.national_id.as_str() } else { &self.name }
    }
}

impl RoleGrant {
    /// Whether it awaits its review (R12).
    pub fn is_due(&self, conn: &Connection) -> bool {
        self.checked_at
            .is_none_or(|at| at.months_later(conn.settings().staff.review_months) <= conn.now())
    }
}
