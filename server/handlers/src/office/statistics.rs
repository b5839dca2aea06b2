//! Statistics by unit (R14), as a page with charts and as CSV.

use askama::Template;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use cardpass_admin::operations::statistics::{self, LEAST, Line, Stage};
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{Tree, Unit};
use cardpass_domain::staff::Permission;

use super::visitor::InOffice;
use crate::pages::{Answer, Id, Page, Problem, go_to, render};

/// The width of a chart, in its own units.
const WIDTH: u64 = 1000;

#[derive(Template)]
#[template(path = "office/statistics.html")]
struct Statistics {
    page: Page,
    top: Line,
    /// The units right below it.
    parts: Vec<Line>,
    /// The unit above it, and the viewer's other units.
    others: Vec<(UnitId, String)>,
    tree: Tree,
}

/// A stage's part of a bar.
struct Piece {
    stage: Stage,
    x: u64,
    width: u64,
}

impl Statistics {
    /// Each stage with its count, and its width beside the largest.
    fn stages(&self) -> Vec<(Stage, Option<u32>, u64)> {
        let most = self.top.counts.iter().flatten().copied().max();
        let stages = Stage::ALL.iter().zip(self.top.counts);
        stages.map(|(&stage, count)| (stage, count, scaled(count, most))).collect()
    }

    /// A unit's bar, beside that of the largest.
    fn bar(&self, line: &Line) -> Vec<Piece> {
        let (most, mut x) = (self.parts.iter().filter_map(Line::total).max(), 0);
        let pieces = Stage::ALL.iter().zip(line.counts).map(|(&stage, count)| {
            let width = scaled(count, most);
            x += width;
            Piece { stage, x: x - width, width }
        });
        pieces.filter(|it| it.width > 0).collect()
    }

    fn figure(&self, count: &Option<u32>) -> String {
        count.map_or("–".into(), |count| count.to_string())
    }

    fn name(&self, line: &Line) -> &str {
        self.tree.get(line.id).map_or("", |it| &it.name)
    }
}

fn scaled(count: Option<u32>, most: Option<u32>) -> u64 {
    count.zip(most).map_or(0, |(count, most)| u64::from(count) * WIDTH / u64::from(most))
}

pub async fn start(me: InOffice) -> Answer {
    let (scope, tree) = me.units(Permission::SeeStatistics).await?;
    go_to(&format!(
        "/office/statistics/{}",
        tree.listed(&scope).first().ok_or(Problem::NotFound)?.0.id
    ))
}

async fn lines(me: &InOffice, id: UnitId) -> Result<(Tree, Vec<Line>), Problem> {
    let (_, tree) = me.units(Permission::SeeStatistics).await?;
    me.base(Permission::SeeStatistics, &tree, id)?;
    let lines =
        statistics::of(&mut me.read(), &tree, tree.get(id).ok_or(Problem::NotFound)?).await?;
    Ok((tree, lines))
}

pub async fn get(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let ((tree, mut parts), scope) = (lines(&me, id).await?, me.scope(Permission::SeeStatistics)?);
    let top = parts.remove(0);
    parts.retain(|it| it.parent == Some(id));
    let is_top = |it: &Unit| {
        it.parent.and_then(|id| tree.get(id)).is_none_or(|parent| !scope.covers(&parent.path))
    };
    let others = tree
        .listed(&scope)
        .into_iter()
        .filter(|(it, _)| it.id != id && (is_top(it) || Some(it.id) == top.parent));
    let others = others.map(|(it, name)| (it.id, name)).collect();
    Ok(render(&Statistics { page: me.page().with_count("least", LEAST), top, parts, others, tree }))
}

pub async fn csv(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let file = (CONTENT_DISPOSITION, r#"attachment; filename="statistics.csv""#);
    let (_, lines) = lines(&me, id).await?;
    Ok(([(CONTENT_TYPE, "text/csv; charset=utf-8"), file], statistics::to_csv(&lines))
        .into_response())
}
