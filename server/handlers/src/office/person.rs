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
use cardpass_domain::staff::Permission;
use cardpass_system::clock::Time;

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

/// The keys of an event's data and of its personal details that the history shows.
const SHOWN_DATA: [&str; 8] =
    ["reason", "cause", "fields", "method", "kind", "step", "level", "source"];
const SHOWN_DETAILS: [&str; 4] = ["reason", "check", "explanation", "address"];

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
        let arguments = [("why", finding.why.as_str()), ("about", &finding.about), ("time", &time)];
        self.page.t_all(&format!("finding.{}", finding.what), &arguments)
    }

    /// An event's or a mail's label. One that has none goes by its name.
    fn label(&self, message: &str, name: &str) -> String {
        if self.page.language.has(message, name) {
            self.page.of(message, name)
        } else {
            name.to_owned()
        }
    }

    fn particulars_of(&self, item: &Item) -> String {
        let mut parts: Vec<&str> =
            item.party.iter().chain(&item.phone).map(String::as_str).collect();
        for key in SHOWN_DATA {
            // In an event about a phone, the step is that of a code, which tells staff nothing.
            if key != "step" || item.phone.is_none() {
                parts.extend(item.event.data.get(key).map(String::as_str));
            }
        }
        for key in SHOWN_DETAILS {
            parts.extend(item.event.details.get(key).map(String::as_str));
        }
        parts.join(", ")
    }

    /// The event before which the next page begins, if this page is full.
    fn older(&self) -> Option<i64> {
        self.details.events.get(EVENTS_PER_PAGE as usize - 1).map(|last| last.event.id)
    }
}
