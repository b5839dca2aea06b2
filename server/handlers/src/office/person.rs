//! A person's page: their record, their history, and the actions that the caller may take.

use askama::Template;
use axum::extract::RawQuery;
use cardpass_admin::operations::people::{self, EVENTS_PER_PAGE, Finding, PersonDetails};
use cardpass_domain::audit;
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::activity::Item;
use cardpass_domain::people::status::Locked;
use cardpass_domain::requests::Kind;
use cardpass_domain::requests::Request;
use cardpass_domain::staff::Permission;
use cardpass_system::clock::Time;

use super::sentences::{self, Facts};
use super::staff_session::InOffice;
use crate::pages::{Answer, Id, Page, record, render};

/// The results that an action can have this page report.
const DONE: &[&str] = &[
    "done-saved",
    "done-suspended",
    "done-lifted",
    "done-refilled",
    "done-phone",
    "done-filed",
    "done-decided",
];

#[derive(Template)]
#[template(path = "office/person.html")]
struct PersonPage {
    page: Page,
    details: PersonDetails,
    now: Time,
    /// Only the page with the latest events knows what has failed lately.
    is_latest: bool,
}

pub async fn show(me: InOffice, Id(id): Id<PersonId>, RawQuery(query): RawQuery) -> Answer {
    let before = query.as_deref().and_then(|query| query.strip_prefix("before=")?.parse().ok());
    let details = people::details(&me.principal, id, before).await?;
    let page = me.page().with("name", details.person.full_name()).reporting(query.as_deref(), DONE);
    Ok(render(&PersonPage { page, details, now: me.app.now(), is_latest: before.is_none() }))
}

impl PersonPage {
    fn sees(&self, permission: Permission) -> bool {
        self.details.access.covers(permission)
    }

    fn may(&self, permission: Permission) -> bool {
        self.details.access.reaches(permission) && self.details.person.status.deleted.is_none()
    }

    fn may_restore(&self) -> bool {
        self.details.access.reaches(Permission::Govern)
            && self.details.person.status.deleted.is_some()
    }

    fn may_delete(&self) -> bool {
        self.may(Permission::Govern) && self.details.deletable_at.is_some_and(|at| at <= self.now)
    }

    fn is_unused(&self) -> bool {
        self.details.person.status.locked == Some(Locked::Unused)
    }

    fn may_be_blocked(&self) -> bool {
        let PersonDetails { findings, allowances, cooldowns, events, .. } = &self.details;
        findings.iter().any(|finding| finding.what == "password_blocked")
            || !allowances.is_empty()
            || !cooldowns.is_empty()
            || events.iter().any(|item| item.event.kind == audit::Kind::ApprovalRefused.name())
    }

    fn has_lost_phone(&self) -> bool {
        self.details.phones.iter().any(|state| state.causes.contains(&Cause::Lost))
    }

    fn is_waiting(&self) -> bool {
        self.details
            .requests
            .iter()
            .any(|request| request.kind == Kind::Credential && request.is_waiting())
    }

    /// An approval also confirms an address that has changed since the last.
    fn needs_approval(&self) -> bool {
        let person = &self.details.person;
        let has_new_address = person.record.email.is_some() && person.confirmed_email().is_none();
        !self.is_waiting() && (!self.details.is_approved || has_new_address)
    }

    fn facts(&self) -> Vec<(String, String)> {
        record::facts(
            &self.page,
            &self.details.person.record,
            self.sees(Permission::SeeParticulars),
        )
    }

    fn sentence(&self, finding: &Finding) -> String {
        let time = finding.at.map_or(String::new(), |at| self.page.time(&at));
        if !self.page.language.has("finding", finding.what) {
            return format!("{time}: {}", Facts::of_finding(finding).sentence(&self.page));
        }
        let arguments = [("why", finding.why.as_str()), ("about", &finding.about), ("time", &time)];
        self.page.t_all(&format!("finding.{}", finding.what), &arguments)
    }

    fn by(&self, item: &Item) -> String {
        sentences::actor(&self.page, &item.event.actor, item.by.as_deref())
    }

    fn decided_by(&self, request: &Request) -> String {
        let name = self.details.deciders.get(&request.id).map(String::as_str);
        let actor = request.decided_by.as_deref();
        actor.map(|actor| sentences::actor(&self.page, actor, name)).unwrap_or_default()
    }

    /// The event before which the next page begins, if this page is full.
    fn older(&self) -> Option<i64> {
        self.details.events.get(EVENTS_PER_PAGE as usize - 1).map(|last| last.event.id)
    }
}
