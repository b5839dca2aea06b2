//! The staff, and their rights (R12).

use askama::Template;
use axum::extract::RawQuery;
use axum::response::IntoResponse;
use cardpass_domain::Connection;
use cardpass_domain::audit::{self, Change, Event, Kind};
use cardpass_domain::ids::{GrantId, StaffId};
use cardpass_domain::people::unit::Tree;
use cardpass_domain::staff::{self, GrantError, Member, NewGrant, Permission, Role, RoleGrant};
use cardpass_pki::NationalId;

use super::visitor::{InOffice, Posted};
use crate::pages::{
    Answer, Answers, Field, Id, Mistake, Page, Problem, Question, go_to, record, render,
};

/// The accounts that somebody may see.
pub struct Roll<'a> {
    pub me: &'a InOffice,
    pub tree: Tree,
    pub members: Vec<Member>,
    pub conn: Connection,
}

#[derive(Template)]
#[template(path = "office/staff.html")]
struct List<'a> {
    page: Page,
    roll: Roll<'a>,
}

impl<'a> Roll<'a> {
    /// Puts the view on record first (R13).
    pub async fn open(me: &'a InOffice) -> Result<Self, Problem> {
        let (scope, tree) = me.units(Permission::SeeStaff).await?;
        audit::record(&me.app, &me.actor, [Event::new(Kind::StaffListed)]).await?;
        let mut conn = me.read();
        Ok(Self { me, tree, members: staff::within(&mut conn, &scope).await?, conn })
    }

    pub fn may_change(&self, member: &Member, right: &RoleGrant) -> bool {
        member.id != self.me.member.id
            && self.me.member.scope(Permission::Administer).covers(&right.path)
    }
}

pub async fn list(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    let page = me.page().reporting(query.as_deref(), &["done-saved"]);
    Ok(render(&List { page, roll: Roll::open(&me).await? }))
}

pub async fn get_grant(me: InOffice) -> Answer {
    Ok(question(&me, &Answers::default()).await?.into_response())
}

async fn question(me: &InOffice, answers: &Answers) -> Result<Question, Problem> {
    let (scope, tree) = me.units(Permission::Administer).await?;
    let page = me.page().with_count("days", me.app.settings().staff.temporary_right_days);
    let roles = Role::ALL.iter().map(|role| (role.to_string(), page.of("role", role.name())));
    let fields = [
        answers.field("id", Field::text),
        answers.field("role", Field::list).with_options(roles),
        record::units("unit", answers, &tree, &scope),
        answers.field("last-day", Field::day),
    ];
    Ok(Question::new(page, "grant", "/office/staff/new")
        .fields(fields)
        .link("action-cancel", "/office/staff"))
}

fn read(me: &InOffice, answers: &Answers) -> Result<NewGrant, Mistake> {
    let settings = me.app.settings();
    Ok(NewGrant {
        to: NationalId::parse(&answers.get("id").replace(' ', ""), &settings.issuer.country)
            .or(Err(Mistake("id", "wrong.id")))?,
        role: answers.picked("role")?,
        unit: answers.picked("unit")?,
        ends_at: answers.day("last-day")?.map(|day| settings.issuer.time_zone.end_of(day)),
    })
}

pub async fn grant(Posted(me, answers): Posted) -> Answer {
    me.scope(Permission::Administer)?;
    let mistake = match read(&me, &answers) {
        Err(mistake) => mistake,
        Ok(grant) => {
            let mut change = me.begin().await?;
            match staff::grant(&mut change, me.granter(), &grant).await {
                Err(GrantError::Own) => Mistake("id", "wrong.own"),
                Err(GrantError::Number(_)) => Mistake("id", "wrong.number"),
                Err(GrantError::Term(_)) => Mistake("last-day", "wrong.term"),
                Err(GrantError::Outlasts) => Mistake("last-day", "wrong.outlasts"),
                outcome => return finish(change, outcome.map(drop), "/office/staff").await,
            }
        }
    };
    Ok(question(&me, &answers).await?.mistaken(mistake))
}

pub async fn end_right(Id(id): Id<GrantId>, Posted(me, _): Posted) -> Answer {
    me.scope(Permission::Administer)?;
    let mut change = me.begin().await?;
    let outcome = staff::end_grant(&mut change, me.granter(), id).await;
    finish(change, outcome, "/office/staff").await
}

pub async fn unlock(Id(id): Id<StaffId>, Posted(me, _): Posted) -> Answer {
    me.scope(Permission::Administer)?;
    let mut change = me.begin().await?;
    let outcome = staff::unlock(&mut change, me.granter(), id).await;
    finish(change, outcome, "/office/staff").await
}

/// Commits a change of rights or units, and goes to a page that says so.
pub async fn finish(change: Change, outcome: Result<(), GrantError>, address: &str) -> Answer {
    match outcome {
        Ok(()) => change.commit().await?,
        Err(GrantError::Internal(fault)) => return Err(fault.into()),
        Err(GrantError::Own) => return Err(Problem::OwnRecord),
        Err(_) => return Err(Problem::NotFound),
    }
    go_to(&format!("{address}?done-saved"))
}
