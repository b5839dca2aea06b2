//! The staff and the API keys, and their roles (R12).

use askama::Template;
use axum::extract::RawQuery;
use axum::response::IntoResponse;
use cardpass_admin::operations::api_keys::{self, KeyDetails};
use cardpass_admin::operations::staff::{self, Grant, HeldGrant, StaffList};
use cardpass_admin::operations::{AdminError, units};
use cardpass_domain::Connection;
use cardpass_domain::ids::{GrantId, StaffId, UnitId};
use cardpass_domain::people::update::UnitRef;
use cardpass_domain::staff::{GrantError, Permission, Role};

use super::edit::read_national_id;
use super::staff_session::{InOffice, Posted};
use crate::pages::{
    Answer, Answers, Field, Id, Mistake, Page, Problem, Question, go_to, record, render,
};

const LIST: &str = "/office/staff";
const SAVED: &str = "/office/staff?done-saved";

#[derive(Template)]
#[template(path = "office/staff.html")]
struct StaffPage {
    page: Page,
    staff: StaffList,
    keys: Vec<KeyDetails>,
    may_grant: bool,
    /// For the time and the settings, by which an account is locked.
    conn: Connection,
}

pub async fn list(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    Ok(render(&StaffPage {
        page: me.page().reporting(query.as_deref(), &["done-saved"]),
        staff: staff::list(&me.principal, false).await?,
        keys: api_keys::list(&me.principal).await?,
        may_grant: me.member.has(Permission::Administer),
        conn: me.app.read(),
    }))
}

pub async fn get_grant(me: InOffice) -> Answer {
    Ok(form(&me, &Answers::default()).await?.into_response())
}

pub async fn grant(Posted(me, answers): Posted) -> Answer {
    let mistake = match read(&me, &answers) {
        Err(mistake) => mistake,
        Ok(grant) if grant.unit == UnitRef::Id(UnitId::ROOT) && !answers.has("confirmed") => {
            return confirm_grant(&me, &grant, &answers);
        }
        Ok(grant) => match staff::grant(&me.principal, grant).await {
            Ok(_) => return go_to(SAVED),
            Err(AdminError::OwnRecord) => Mistake("id", "wrong.own"),
            Err(AdminError::Grant(GrantError::Number(_))) => Mistake("id", "wrong.number"),
            Err(AdminError::Grant(GrantError::Term(_))) => Mistake("last-day", "wrong.term"),
            Err(AdminError::Grant(GrantError::Outlasts)) => Mistake("last-day", "wrong.outlasts"),
            Err(error) => return Err(error.into()),
        },
    };
    Ok(form(&me, &answers).await?.mistaken(mistake))
}

/// A role over the whole issuer reaches every person, so it is asked for once more.
fn confirm_grant(me: &InOffice, grant: &Grant, answers: &Answers) -> Answer {
    if !me.principal.require(Permission::Administer)?.covers("/") {
        return Err(Problem::NotFound);
    }
    let page = me.page();
    let role = page.of("role", grant.role.name());
    let page = page.with("name", &grant.to).with("role", role).with("why", grant.role);
    let fields = ["id", "role", "unit", "last-day"].map(|name| answers.field(name, Field::hidden));
    let question = Question::new(page, "grant-everywhere", "/office/staff/new")
        .fields(fields)
        .field(Field::hidden("confirmed", "on"));
    Ok(question.drastic().link("action-cancel", LIST).into_response())
}

pub async fn get_end_grant(me: InOffice, Id(id): Id<GrantId>) -> Answer {
    let HeldGrant { holder, grant, unit, is_last } = staff::show_grant(&me.principal, id).await?;
    let page = me.page();
    let role = page.of("role", grant.role.name());
    let page = page
        .with("name", holder)
        .with("role", role)
        .with("unit", unit)
        .with("why", if is_last { "last" } else { "one" });
    let question = Question::new(page, "end-right", format!("/office/rights/{id}/end"));
    Ok(question.drastic().link("action-cancel", LIST).into_response())
}

pub async fn get_remove_key(me: InOffice, Id(name): Id<String>) -> Answer {
    me.principal.require(Permission::Administer)?;
    let keys = api_keys::list(&me.principal).await?;
    let key =
        keys.iter().find(|key| key.name == name && key.may_remove).ok_or(Problem::NotFound)?;
    let action = format!("/office/keys/{}/remove", key.name);
    let question = Question::new(me.page().with("name", &key.name), "remove-key", action);
    Ok(question.drastic().link("action-cancel", LIST).into_response())
}

pub async fn remove_key(Id(name): Id<String>, Posted(me, _): Posted) -> Answer {
    api_keys::remove(&me.principal, &name).await?;
    go_to(SAVED)
}

pub async fn end_grant(Id(id): Id<GrantId>, Posted(me, _): Posted) -> Answer {
    staff::end_grants(&me.principal, &[id]).await?;
    go_to(SAVED)
}

pub async fn unlock(Id(id): Id<StaffId>, Posted(me, _): Posted) -> Answer {
    staff::unlock(&me.principal, id).await?;
    go_to(SAVED)
}

async fn form(me: &InOffice, answers: &Answers) -> Result<Question, Problem> {
    let units = units::list(&me.principal, Permission::Administer).await?;
    let page = me.page().with_count("days", me.app.settings().staff.temporary_right_days);
    let roles = Role::ALL.iter().map(|role| (role.to_string(), page.of("role", role.name())));
    let fields = [
        answers.field("id", Field::text),
        answers.field("role", Field::list).with_options(roles),
        record::units("unit", answers, &units.tree, &units.scope),
        answers.field("last-day", Field::day),
    ];
    Ok(Question::new(page, "grant", "/office/staff/new").fields(fields).link("action-cancel", LIST))
}

fn read(me: &InOffice, answers: &Answers) -> Result<Grant, Mistake> {
    Ok(Grant {
        to: read_national_id(me, answers)?,
        role: answers.picked("role")?,
        unit: UnitRef::Id(answers.picked("unit")?),
        last_day: answers.day("last-day")?,
    })
}
