//! The yearly check of rights, and its record (R12).

use cardpass_store::{Result, Row, generate_id, sql};
use cardpass_system::clock::Time;

use super::grants::{self, GrantError, Granter};
use crate::audit::{Change, Event, Kind};
use crate::ids::{GrantId, UnitId};
use crate::people::unit::{Scope, Tree};
use crate::state::Connection;

/// One review that was recorded.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Review {
    /// The lowest unit that holds all the rights that it looked at.
    pub unit: UnitId,
    pub at: Time,
    /// As the audit log names them.
    pub reviewer: String,
    pub kept: u32,
    pub removed: u32,
}

/// Keeps some rights for another period, ends others, and records that.
pub async fn record(
    change: &mut Change,
    by: Granter<'_>,
    kept: &[GrantId],
    removed: &[GrantId],
) -> Result<(), GrantError> {
    let (tree, mut units) = (Tree::load(change).await?, Vec::new());
    for &id in kept.iter().chain(removed) {
        units.push(grants::reach(change, by, id).await?.unit);
    }
    let mut above = tree.upwards(*units.first().ok_or(GrantError::OutOfScope)?).map(|it| it.id);
    let unit =
        above.find(|&top| units.iter().all(|&it| tree.is_within(it, top))).unwrap_or(UnitId::ROOT);
    for &id in kept {
        let update = sql("UPDATE staff_right SET checked_at = $1 WHERE id = $2");
        update.bind(change.now()).bind(id).run(change).await?;
    }
    for &id in removed {
        grants::end(change, id, "review").await?;
    }
    sql("INSERT INTO right_review (id, unit, at, reviewer, kept, removed) VALUES ($1, $2, $3, $4, $5, $6)")
        .bind(generate_id())
        .bind(unit)
        .bind(change.now())
        .bind(change.actor().to_string())
        .bind(kept.len() as i64)
        .bind(removed.len() as i64)
        .run(change)
        .await?;
    // A line of the log has a limit, so a long review takes several events.
    for (outcome, ids) in [("kept", kept), ("removed", removed)] {
        for ids in ids.chunks(200) {
            let rights = Vec::from_iter(ids.iter().map(GrantId::to_string)).join(",");
            change
                .record(Event::new(Kind::RightsReviewed).with("unit", unit).with(outcome, rights));
        }
    }
    Ok(())
}

/// The latest reviews within a scope, newest first.
pub async fn latest(conn: &mut Connection, scope: &Scope) -> Result<Vec<Review>> {
    let read = |mut row: Row| -> Result<Review> {
        let (unit, at, reviewer) = (row.take()?, row.take()?, row.take()?);
        Ok(Review { unit, at, reviewer, kept: row.take()?, removed: row.take()? })
    };
    let mut found = Vec::new();
    for within in scope.patterns() {
        let select = sql("SELECT r.unit, r.at, r.reviewer, r.kept, r.removed FROM right_review r
                          LEFT JOIN unit u ON u.id = r.unit WHERE coalesce(u.path, '/') LIKE $1
                          ORDER BY r.at DESC LIMIT 50");
        for row in select.bind(within).all(conn).await? {
            found.push(read(row)?);
        }
    }
    found.sort_by_key(|it| std::cmp::Reverse(it.at));
    Ok(found)
}
