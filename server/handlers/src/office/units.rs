//! Arranging the units.

use askama::Template;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::audit::Change;
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{self, Unit, UnitError};
use cardpass_domain::staff::{self, GrantError, Permission};

use super::staff::finish;
use super::visitor::{InOffice, Posted};
use crate::pages::{
    Action, Answer, Answers, Field, Id, Mistake, Page, Problem, Question, record, render,
};

const LIST: &str = "/office/units";

#[derive(Template)]
#[template(path = "office/units.html")]
struct List<'a> {
    page: Page,
    /// Each with its full name, and whether it may be changed.
    units: Vec<(&'a Unit, String, bool)>,
}

pub async fn list(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    let (scope, tree) = me.units(Permission::Administer).await?;
    let may_change = |it: &Unit| {
        it.parent.and_then(|id| tree.get(id)).is_some_and(|parent| scope.covers(&parent.path))
    };
    let units = tree.listed(&scope).into_iter().map(|(unit, name)| (unit, name, may_change(unit)));
    Ok(render(&List {
        page: me.page().reporting(query.as_deref(), &["done-saved"]),
        units: units.collect(),
    }))
}

/// A unit whose parent they administer.
async fn find(me: &InOffice, id: UnitId) -> Result<Unit, Problem> {
    let (_, tree) = me.units(Permission::Administer).await?;
    let unit = tree.get(id).ok_or(Problem::NotFound)?;
    me.base(Permission::Administer, &tree, unit.parent.ok_or(Problem::NotFound)?)
        .map(|_| unit.clone())
}

async fn question(
    me: &InOffice,
    id: Option<UnitId>,
    answers: &Answers,
) -> Result<Question, Problem> {
    let (scope, tree) = me.units(Permission::Administer).await?;
    let question = match id {
        None => Question::new(me.page(), "add-unit", format!("{LIST}/new")),
        Some(id) => Question::new(me.page(), "change-unit", format!("{LIST}/{id}"))
            .link("remove-unit.button", format!("{LIST}/{id}/remove")),
    };
    let fields =
        [answers.field("name", Field::text), record::units("parent", answers, &tree, &scope)];
    Ok(question.fields(fields).link("action-cancel", LIST))
}

pub async fn get_new(me: InOffice) -> Answer {
    Ok(question(&me, None, &Answers::default()).await?.into_response())
}

pub async fn get(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let (unit, mut answers) = (find(&me, id).await?, Answers::default());
    answers.set("name", Some(unit.name));
    answers.set("parent", unit.parent);
    Ok(question(&me, Some(id), &answers).await?.into_response())
}

pub async fn post_new(Posted(me, answers): Posted) -> Answer {
    me.scope(Permission::Administer)?;
    let (parent, mut change) =
        (answers.picked("parent").or(Err(Problem::NotFound))?, me.begin().await?);
    let mut tree = unit::lock(&mut change).await?;
    me.base(Permission::Administer, &tree, parent)?;
    let outcome = tree.draft(parent, answers.get("name"));
    unit::save_drafts(&mut change, &mut tree).await?;
    save(&me, None, &answers, change, outcome.map(drop).map_err(Into::into)).await
}

pub async fn post(Id(id): Id<UnitId>, Posted(me, answers): Posted) -> Answer {
    find(&me, id).await?;
    let (parent, mut change) =
        (answers.picked("parent").or(Err(Problem::NotFound))?, me.begin().await?);
    let outcome =
        staff::reorganise(&mut change, me.granter(), id, parent, answers.get("name")).await;
    save(&me, Some(id), &answers, change, outcome).await
}

async fn save(
    me: &InOffice,
    id: Option<UnitId>,
    answers: &Answers,
    change: Change,
    outcome: Result<(), GrantError>,
) -> Answer {
    let mistake = match outcome {
        Err(GrantError::Unit(UnitError::Text(cause))) => Mistake::of("name", &cause.into()),
        Err(GrantError::Unit(UnitError::Malformed)) => Mistake("name", "wrong.unit-name"),
        Err(GrantError::Unit(UnitError::Exists)) => Mistake("name", "wrong.unit-exists"),
        Err(GrantError::Unit(UnitError::Circular)) => Mistake("parent", "wrong.circular"),
        Err(GrantError::Unit(UnitError::TooMany)) => Mistake("parent", "wrong.too-many"),
        outcome => return finish(change, outcome, LIST).await,
    };
    drop(change);
    Ok(question(me, id, answers).await?.mistaken(mistake))
}

pub async fn get_remove(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let page = me.page().with("unit", find(&me, id).await?.name);
    let question = Question::new(page, "remove-unit", format!("{LIST}/{id}/remove"));
    Ok(question.drastic().link("action-cancel", LIST).into_response())
}

pub async fn remove(Id(id): Id<UnitId>, Posted(me, _): Posted) -> Answer {
    find(&me, id).await?;
    let mut change = me.begin().await?;
    match staff::remove_unit(&mut change, me.granter(), id).await {
        Err(GrantError::Unit(_)) => Ok(me.page().notice(
            StatusCode::CONFLICT,
            "unit-in-use",
            Action::link("action-back", LIST),
        )),
        outcome => finish(change, outcome, LIST).await,
    }
}
