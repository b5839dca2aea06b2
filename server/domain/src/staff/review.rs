//! The yearly review of staff roles, and its record (R12).

use cardpass_store::{Result, generate_id, sql};
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

use super::grants::{self, GrantError, Granter};
use super::role::Role;
use crate::audit::{Change, Event, Kind};
use crate::ids::{GrantId, StaffId, UnitId};
use crate::people::unit::{Scope, Tree};
use crate::state::Connection;

/// A line of the audit log has a limit, so a long review takes several events.
const GRANTS_PER_EVENT: usize = 200;

/// One review that was recorded.
#[derive(Debug, Clone)]
pub struct Review {
    /// The lowest unit that holds all the roles that it looked at.
    pub unit: UnitId,
    /// When it was made.
    pub at: Time,
    /// Who made it, as the audit log names them.
    pub reviewer: String,
    /// How many roles it kept.
    pub kept: u32,
    /// How many roles it ended.
    pub removed: u32,
    /// Whose roles they were. Version 1 of the database kept only the counts.
    pub verdicts: Vec<Verdict>,
}

/// What a review decided about one role.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Verdict {
    /// Whose role it was.
    pub staff: StaffId,
    /// The role.
    pub role: Role,
    /// Where it held.
    pub unit: UnitId,
    /// Whether it was kept.
    pub is_kept: bool,
}

/// Keeps some roles for another period, ends others, and records that.
pub async fn record(
    change: &mut Change,
    by: Granter<'_>,
    kept: &[GrantId],
    removed: &[GrantId],
) -> Result<(), GrantError> {
    let tree = Tree::load(change).await?;
    let mut verdicts = Vec::new();
    for (ids, is_kept) in [(kept, true), (removed, false)] {
        for &id in ids {
            let (staff, grant) = grants::find_changeable(change, by, id).await?;
            verdicts.push(Verdict { staff, role: grant.role, unit: grant.unit, is_kept });
        }
    }
    let first = verdicts.first().ok_or(GrantError::OutOfScope)?.unit;
    let holds_all = |top: UnitId| verdicts.iter().all(|verdict| tree.is_within(verdict.unit, top));
    let unit = tree.upwards(first).map(|above| above.id).find(|&above| holds_all(above));
    let unit = unit.unwrap_or(UnitId::ROOT);

    for &id in kept {
        let update = sql("UPDATE staff_right SET checked_at = $1 WHERE id = $2");
        update.bind(change.now()).bind(id).run(change).await?;
    }
    for &id in removed {
        grants::end(change, id, "review").await?;
    }
    sql("INSERT INTO right_review (id, unit, at, reviewer, kept, removed, verdicts)
         VALUES ($1, $2, $3, $4, $5, $6, $7)")
    .bind(generate_id())
    .bind(unit)
    .bind(change.now())
    .bind(change.actor().to_string())
    .bind(kept.len() as i64)
    .bind(removed.len() as i64)
    .bind_json(&verdicts)
    .run(change)
    .await?;
    for (outcome, ids) in [("kept", kept), ("removed", removed)] {
        for chunk in ids.chunks(GRANTS_PER_EVENT) {
            let ids: Vec<String> = chunk.iter().map(GrantId::to_string).collect();
            let event = Event::new(Kind::RightsReviewed).with("unit", unit);
            change.record(event.with(outcome, ids.join(",")));
        }
    }
    Ok(())
}

/// The latest reviews within a scope, newest first.
pub async fn latest(conn: &mut Connection, scope: &Scope) -> Result<Vec<Review>> {
    let mut found = Vec::new();
    for within in scope.patterns() {
        let select = sql("SELECT r.unit, r.at, r.reviewer, r.kept, r.removed, r.verdicts
                          FROM right_review r
                          LEFT JOIN unit u ON u.id = r.unit WHERE coalesce(u.path, '/') LIKE $1
                          ORDER BY r.at DESC LIMIT 50");
        for row in select.bind(within).all(conn).await? {
            found.push(Review {
                unit: row.get("unit")?,
                at: row.get("at")?,
                reviewer: row.get("reviewer")?,
                kept: row.get("kept")?,
                removed: row.get("removed")?,
                verdicts: row.get_json("verdicts", "review")?,
            });
        }
    }
    found.sort_by_key(|review| std::cmp::Reverse(review.at));
    Ok(found)
}
