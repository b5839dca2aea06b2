//! Finding a person, and the page that says how things stand with them.

use askama::Template;
use axum::extract::{RawQuery, State};
use cardpass_admin::maintenance::check::alerts::{self, Alert};
use cardpass_admin::operations::person_details::{self, EVENTS, Finding, PersonDetails};
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::activity::Item;
use cardpass_domain::people::search::Found;
use cardpass_domain::people::status::Locked;
use cardpass_domain::people::unit::{self, Tree};
use cardpass_domain::requests::{Kind, decision};
use cardpass_domain::staff::{self, Member, Permission};
use cardpass_domain::{AppState, audit};

use super::login;
use super::visitor::{InOffice, Posted};
use crate::pages::{Answer, Id, Page, Problem, record, render};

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
#[template(path = "office/search.html")]
struct Search<'a> {
    page: Page,
    me: &'a InOffice,
    tree: Tree,
    typed: &'a str,
    found: Option<Found>,
    is_review_due: bool,
    /// What an administrator should look into.
    alerts: Vec<Alert>,
}

#[derive(Template)]
#[template(path = "office/person.html")]
struct PersonPage<'a> {
    page: Page,
    me: &'a InOffice,
    /// Only the page with the latest events knows what has failed lately.
    is_latest: bool,
    it: PersonDetails,
    /// Of the person's unit.
    path: String,
    stamp: String,
    /// Their own, if they are staff.
    account: Option<Member>,
}

pub async fn start(
    State(app): State<AppState>,
    page: Page,
    me: Result<InOffice, Problem>,
) -> Answer {
    let me = match me {
        Err(Problem::NotInOffice) => return login::invite(&app, page),
        me => me?,
    };
    let conn = &mut me.read();
    let others = staff::within(conn, &me.member.scope(Permission::Administer)).await?;
    let is_review_due = others
        .iter()
        .filter(|it| it.id != me.member.id)
        .flat_map(|it| &it.rights)
        .any(|it| it.is_due(conn));
    let is_administrator = me.member.has(Permission::Administer);
    let alerts = if is_administrator { alerts::find(conn).await? } else { Vec::new() };
    Ok(render(&Search {
        alerts,
        page: me.page(),
        me: &me,
        tree: Tree::load(conn).await?,
        typed: "",
        found: None,
        is_review_due,
    }))
}

/// It is posted, so that no name ends up in a proxy's log or the browser's history.
pub async fn search(Posted(me, answers): Posted) -> Answer {
    let ((scope, tree), typed) = (me.units(Permission::SeePeople).await?, answers.get("words"));
    let found = Some(person_details::search(me.by(), typed, &scope).await?);
    Ok(render(&Search {
        page: me.page(),
        me: &me,
        tree,
        typed,
        found,
        is_review_due: false,
        alerts: Vec::new(),
    }))
}

pub async fn show(me: InOffice, Id(id): Id<PersonId>, RawQuery(query): RawQuery) -> Answer {
    let conn = &mut me.read();
    let person = me.person(conn, id, Permission::SeePeople).await?;
    let before = query.as_deref().and_then(|query| query.strip_prefix("before=")?.parse().ok());
    let it = person_details::open(me.by(), id, before.unwrap_or(i64::MAX)).await?;
    Ok(render(&PersonPage {
        page: me.page().with("name", person.full_name()).reporting(query.as_deref(), DONE),
        path: unit::path(conn, person.unit).await?,
        account: staff::find(conn, &person.record.national_id).await?,
        stamp: decision::stamp(conn, &it.person.record),
        me: &me,
        is_latest: before.is_none(),
        it,
    }))
}

impl Search<'_> {
    fn sentence(&self, alert: &Alert) -> String {
        let (count, time) = (alert.count.to_string(), self.page.time(&alert.at));
        let arguments = [("about", alert.about.as_str()), ("count", &count), ("time", &time)];
        self.page.t_all(&format!("alert.{}", alert.kind), &arguments)
    }
}

impl PersonPage<'_> {
    fn sees(&self, power: Permission) -> bool {
        self.me.member.scope(power).covers(&self.path)
    }

    fn reaches(&self, power: Permission) -> bool {
        self.sees(power)
            && !self.me.is(&self.it.person)
            && !self.me.is_below(self.account.as_ref(), power)
    }

    fn may(&self, power: Permission) -> bool {
        self.reaches(power) && self.it.person.status.deleted.is_none()
    }

    fn may_restore(&self) -> bool {
        self.reaches(Permission::Govern) && self.it.person.status.deleted.is_some()
    }

    fn may_delete(&self) -> bool {
        self.may(Permission::Govern)
            && self.it.deletable_at.is_some_and(|at| at <= self.me.app.now())
    }

    fn is_unused(&self) -> bool {
        self.it.person.status.locked == Some(Locked::Unused)
    }

    fn may_be_blocked(&self) -> bool {
        let has_password_block =
            self.it.findings.iter().any(|found| found.what == "password_blocked");
        let was_refused = |item: &Item| item.event.kind == audit::Kind::ApprovalRefused.name();
        has_password_block
            || !self.it.allowances.is_empty()
            || !self.it.holds.is_empty()
            || self.it.events.iter().any(was_refused)
    }

    fn has_lost_phone(&self) -> bool {
        self.it.phones.iter().any(|(_, causes)| causes.contains(&Cause::Lost))
    }

    fn is_waiting(&self) -> bool {
        self.it.requests.iter().any(|it| it.kind == Kind::Credential && it.is_waiting())
    }

    /// An approval also confirms an address that has changed since the last.
    fn needs_approval(&self) -> bool {
        let person = &self.it.person;
        let has_new_address = person.record.email.is_some() && person.confirmed_email().is_none();
        !self.is_waiting() && (!self.it.is_approved || has_new_address)
    }

    fn facts(&self) -> Vec<(String, String)> {
        record::facts(&self.page, &self.it.person.record, self.sees(Permission::SeeParticulars))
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

    fn details(&self, item: &Item) -> String {
        let data = ["reason", "cause", "fields", "method", "kind", "step", "level", "source"];
        let data = data
            .iter()
            .filter(|&&name| name != "step" || item.phone.is_none())
            .filter_map(|&name| item.event.data.get(name));
        let details = ["reason", "check", "explanation", "address"]
            .iter()
            .filter_map(|&name| item.event.details.get(name));
        Vec::from_iter(item.party.iter().chain(&item.phone).chain(data).chain(details).cloned())
            .join(", ")
    }

    fn older(&self) -> Option<i64> {
        self.it.events.get(EVENTS as usize - 1).map(|last| last.event.id)
    }
}
