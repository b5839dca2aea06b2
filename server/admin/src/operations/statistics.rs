//! How many people each unit has, and how far they have come (R14).
//!
//! Every person is counted in one cell: one stage of their own unit. A cell below [`LEAST`] is
//! hidden and left out of every sum, so all that is shown follows from cells of at least that size,
//! and no difference between two figures is a smaller count.

use std::collections::HashMap;

use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::staff::Permission;
use cardpass_store::{named, sql};
use serde_json::{Value, json};

use super::error::{AdminError, Result};
use super::principal::Principal;
use crate::spreadsheet;

/// The smallest count that is shown.
pub const LEAST: u32 = 3;

named! {
    /// How far a person has come. Deleted people are in no stage.
    pub enum Stage {
        /// They have an active phone.
        WithPhone = "with_phone",
        /// They are approved and invited, and have no phone.
        Invited = "invited",
        /// They are approved, and have neither a phone nor an invitation.
        Approved = "approved",
        /// Their request awaits a decision.
        Waiting = "waiting",
        /// They have no such request.
        Registered = "registered",
        /// Suspended or locked.
        Barred = "barred",
    }
}

const STAGES: usize = Stage::ALL.len();

/// A unit with all that lies below it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    /// The unit.
    pub id: UnitId,
    /// The unit above it.
    pub parent: Option<UnitId>,
    /// Its full name.
    pub unit: String,
    /// In the order of [`Stage::ALL`]. `None` where there is nothing to show.
    pub counts: [Option<u32>; STAGES],
}

impl Line {
    /// The sum of what is shown.
    pub fn total(&self) -> Option<u32> {
        self.counts.iter().flatten().copied().reduce(|sum, count| sum + count)
    }

    /// The figures for files and programs. Here `approved` includes those who are `invited`.
    pub fn figures(&self) -> [(&'static str, Option<u32>); STAGES + 1] {
        let of = |stage: Stage| (stage.name(), self.counts[stage as usize]);
        let approved = [Stage::Approved, Stage::Invited].map(|stage| self.counts[stage as usize]);
        let approved = approved.into_iter().flatten().reduce(|sum, count| sum + count);
        [
            of(Stage::WithPhone),
            (Stage::Approved.name(), approved),
            of(Stage::Waiting),
            of(Stage::Registered),
            of(Stage::Barred),
            ("total", self.total()),
            of(Stage::Invited),
        ]
    }

    /// Its unit and its figures as a JSON object.
    pub fn to_json(&self) -> Value {
        let mut json = json!({"unit": self.unit});
        for (name, count) in self.figures() {
            json[name] = count.into();
        }
        json
    }
}

/// The lines as a file for a spreadsheet.
pub fn to_csv(lines: &[Line]) -> Vec<u8> {
    let mut rows = Vec::new();
    for line in lines {
        let figures = line.figures();
        if rows.is_empty() {
            let names = figures.map(|(name, _)| name);
            rows.push(["unit"].into_iter().chain(names).map(str::to_owned).collect());
        }
        let counts = figures.map(|(_, count)| count.map(|n| n.to_string()).unwrap_or_default());
        rows.push([line.unit.clone()].into_iter().chain(counts).collect());
    }
    spreadsheet::file(rows)
}

/// A line for the unit `top` and for each unit below it, each before those that lie in it.
pub async fn count(caller: &Principal, top: UnitId) -> Result<Vec<Line>> {
    caller.require(Permission::SeeStatistics)?;
    let conn = &mut caller.app().read();
    let tree = Tree::load(conn).await?;
    caller.require_unit(Permission::SeeStatistics, &tree, top)?;
    let top = tree.get(top).ok_or(AdminError::NotFound("unit"))?;

    let select = sql("SELECT unit, stage, count(*) AS people FROM (SELECT p.unit, CASE
            WHEN p.suspended = 1 OR p.locked_for IS NOT NULL THEN 'barred'
            WHEN EXISTS (SELECT 1 FROM seed WHERE person = p.id) THEN 'with_phone'
            ELSE coalesce((SELECT CASE min(state) WHEN 'filed' THEN 'waiting' WHEN 'approved' THEN
                               CASE WHEN EXISTS (SELECT 1 FROM invitation WHERE person = p.id)
                               THEN 'invited' ELSE 'approved' END END
                           FROM request WHERE person = p.id AND kind = 'credential'), 'registered')
            END AS stage
        FROM person p WHERE p.deleted_at IS NULL AND p.unit IN (SELECT id FROM unit WHERE path LIKE $1)) staged
        GROUP BY unit, stage HAVING count(*) >= $2");
    let mut sums: HashMap<UnitId, [Option<u32>; STAGES]> = HashMap::new();
    for row in select.bind(format!("{}%", top.path)).bind(LEAST).all(conn).await? {
        let stage: Stage = row.get("stage")?;
        let people: u32 = row.get("people")?;
        for unit in tree.upwards(row.get("unit")?) {
            let sum = &mut sums.entry(unit.id).or_default()[stage as usize];
            *sum = Some(sum.unwrap_or(0) + people);
        }
    }
    let mut lines = Vec::new();
    for (unit, name) in tree.listed(&Scope::of([top.path.clone()])) {
        let counts = sums.remove(&unit.id).unwrap_or_default();
        lines.push(Line { id: unit.id, parent: unit.parent, unit: name, counts });
    }
    Ok(lines)
}
