//! Arranging the units.

use askama::Template;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_admin::operations::{AdminError, units};
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::UnitError;
use cardpass_domain::staff::Permission;

use super::refusals::changed_meanwhile;
use super::staff_session::{InOffice, Posted};
use crate::pages::{
    Action, Answer, Answers, Field, Id, Mistake, Page, Problem, Question, go_to, record, render,
};

const LIST: &str = "/office/units";
const SAVED: &str = "/office/units?done-saved";

#[derive(Template)]
#[template(path = "office/units.html")]
struct UnitsPage {
    page: Page,
    units: Vec<ListedUnit>,
}

struct ListedUnit {
    id: UnitId,
    full_name: String,
    may_change: bool,
}

pub async fn list(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    let own = units::list(&me.principal, Permission::Administer).await?;
    let mut units = Vec::new();
    for (unit, full_name) in own.tree.listed(&own.scope) {
        units.push(ListedUnit { id: unit.id, full_name, may_change: own.covers_parent_of(unit) });
    }
    Ok(render(&UnitsPage { page: me.page().reporting(query.as_deref(), &["done-saved"]), units }))
}

pub async fn get_new(me: InOffice) -> Answer {
    Ok(form(&me, None, &Answers::default()).await?.into_response())
}

pub async fn post_new(Posted(me, answers): Posted) -> Answer {
    let parent = answers.picked("parent").or(Err(Problem::NotFound))?;
    match units::add(&me.principal, parent, answers.get("name")).await {
        Ok(_) => go_to(SAVED),
        Err(error) => {
            let mistake = mistake_for(error)?;
            Ok(form(&me, None, &answers).await?.mistaken(mistake))
        }
    }
}

pub async fn get(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let unit = units::show(&me.principal, id).await?;
    let mut answers = Answers::default();
    answers.set("stamp", Some(units::version(&me.principal, &unit)));
    answers.set("name", Some(unit.name));
    answers.set("parent", unit.parent);
    Ok(form(&me, Some(id), &answers).await?.into_response())
}

pub async fn post(Id(id): Id<UnitId>, Posted(me, answers): Posted) -> Answer {
    let parent = answers.picked("parent").or(Err(Problem::NotFound))?;
    match units::change(&me.principal, id, parent, answers.get("name"), answers.stamp()).await {
        Ok(()) => go_to(SAVED),
        Err(AdminError::ChangedMeanwhile) => changed_meanwhile(&me, format!("{LIST}/{id}")),
        Err(error) => {
            let mistake = mistake_for(error)?;
            Ok(form(&me, Some(id), &answers).await?.mistaken(mistake))
        }
    }
}

pub async fn get_remove(me: InOffice, Id(id): Id<UnitId>) -> Answer {
    let unit = units::show(&me.principal, id).await?;
    let page = me.page().with("unit", unit.name);
    let question = Question::new(page, "remove-unit", format!("{LIST}/{id}/remove"));
    Ok(question.drastic().link("action-cancel", LIST).into_response())
}

pub async fn remove(Id(id): Id<UnitId>, Posted(me, _): Posted) -> Answer {
    match units::remove(&me.principal, id).await {
        Ok(()) => go_to(SAVED),
        Err(AdminError::Unit(_)) => Ok(me.page().notice(
            StatusCode::CONFLICT,
            "unit-in-use",
            Action::link("action-back", LIST),
        )),
        Err(error) => Err(error.into()),
    }
}

/// The form for a new unit, or for the one with this id.
async fn form(me: &InOffice, id: Option<UnitId>, answers: &Answers) -> Result<Question, Problem> {
    let own = units::list(&me.principal, Permission::Administer).await?;
    let question = match id {
        None => Question::new(me.page(), "add-unit", format!("{LIST}/new")),
        Some(id) => Question::new(me.page(), "change-unit", format!("{LIST}/{id}"))
            .field(answers.field("stamp", Field::hidden))
            .link("remove-unit.button", format!("{LIST}/{id}/remove")),
    };
    let fields = [
        answers.field("name", Field::text),
        record::units("parent", answers, &own.tree, &own.scope),
    ];
    Ok(question.fields(fields).link("action-cancel", LIST))
}

fn mistake_for(error: AdminError) -> Result<Mistake, Problem> {
    Ok(match error {
        AdminError::Unit(UnitError::Text(cause)) => Mistake::of("name", &cause.into()),
        AdminError::Unit(UnitError::Malformed) => Mistake("name", "wrong.unit-name"),
        AdminError::Unit(UnitError::Exists) => Mistake("name", "wrong.unit-exists"),
        AdminError::Unit(UnitError::Circular) => Mistake("parent", "wrong.circular"),
        AdminError::Unit(UnitError::TooMany) => Mistake("parent", "wrong.too-many"),
        other => return Err(other.into()),
    })
}
