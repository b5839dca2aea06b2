//! Statistics by unit (R14), as a page with charts and as CSV.

use askama::Template;
use cardpass_admin::operations::statistics::{self, LEAST, Line, Stage};
use cardpass_admin::operations::units;
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::staff::Permission;

use super::staff_session::InOffice;
use crate::http;
use crate::pages::{Answer, Id, Page, Problem, go_to, render};

/// The width of a chart, in its own units.
const WIDTH: u64 = 1000;

#[derive(Template)]
#[template(path = "office/statistics.html")]
struct StatisticsPage {
    page: Page,
    top: Line,
    /// The units right below it.
    parts: Vec<Line>,
    /// The id and full name of the unit above it, and of the viewer's other units.
    others: Vec<(UnitId, String)>,
    tree: Tree,
}

/// A stage's part of a chart.
struct Piece {
    stage: Stage,
    count: Option<u32>,
    x: u64,
    width: u64,
}

pub async fn start(me: InOffice) -> Answer {
    let own = units::list(&me.principal, Permission::SeeStatistics).await?;
    let listed = own.tree.listed(&own.scope);
    let (first, _) = listed.first().ok_or(Problem::NotFound)?;
    go_to(&format!("/office/statistics/{}", first.id))
}

pub async fn get(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let mut parts = statistics::count(&me.principal, id).await?;
    let top = parts.remove(0);
    parts.retain(|line| line.parent == Some(id));

    let own = units::list(&me.principal, Permission::SeeStatistics).await?;
    let mut others = Vec::new();
    for (unit, name) in own.tree.listed(&own.scope) {
        let is_highest = !own.covers_parent_of(unit);
        if unit.id != id && (is_highest || Some(unit.id) == top.parent) {
            others.push((unit.id, name));
        }
    }
    let page = me.page().with_count("least", LEAST);
    Ok(render(&StatisticsPage { page, top, parts, others, tree: own.tree }))
}

pub async fn csv(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let lines = statistics::count(&me.principal, id).await?;
    Ok(http::csv("statistics.csv", statistics::to_csv(&lines)))
}

impl StatisticsPage {
    /// A bar for each stage, scaled to the largest.
    fn stages(&self) -> Vec<Piece> {
        let most = self.top.counts.iter().flatten().copied().max();
        let stages = Stage::ALL.iter().zip(self.top.counts);
        stages
            .map(|(&stage, count)| Piece { stage, count, x: 0, width: scaled(count, most) })
            .collect()
    }

    /// A unit's stages in one bar, scaled to the largest unit.
    fn bar(&self, line: &Line) -> Vec<Piece> {
        let most = self.parts.iter().filter_map(Line::total).max();
        let mut pieces = Vec::new();
        let mut x = 0;
        for (&stage, count) in Stage::ALL.iter().zip(line.counts) {
            let width = scaled(count, most);
            if width > 0 {
                pieces.push(Piece { stage, count, x, width });
            }
            x += width;
        }
        pieces
    }

    fn figure(&self, count: &Option<u32>) -> String {
        count.map_or("–".into(), |count| count.to_string())
    }

    fn name(&self, line: &Line) -> &str {
        self.tree.get(line.id).map_or("", |unit| &unit.name)
    }
}

fn scaled(count: Option<u32>, most: Option<u32>) -> u64 {
    count.zip(most).map_or(0, |(count, most)| u64::from(count) * WIDTH / u64::from(most))
}
