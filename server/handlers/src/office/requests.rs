//! The officers' queue, and their decisions (M2).

use askama::Template;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_admin::operations::AdminError;
use cardpass_admin::operations::requests::{self, Approved, Case, Seen, Selection};
use cardpass_admin::operations::units;
use cardpass_domain::ids::{PersonId, RequestId};
use cardpass_domain::people::Person;
use cardpass_domain::requests::Cursor;
use cardpass_domain::requests::decision::{Decision, DecisionError};
use cardpass_domain::requests::{Kind, Request};
use cardpass_domain::staff::Permission;

use super::filter::{self, Control, Query};
use super::sentences;
use super::staff_session::{InOffice, Posted};
use crate::pages::Answers;
use crate::pages::ShownMistake;
use crate::pages::{Action, Answer, Id, Mistake, Page, Problem, go_to, record, render};

const PAGE: u32 = 25;

/// A request in the words of the page's language.
struct ShownCase {
    request: Request,
    person: Person,
    unit: String,
    facts: Vec<Fact>,
    /// The labels of the fields that an approval still needs.
    missing: Vec<String>,
    version: String,
    may_decide: bool,
    decided_by: String,
    is_email_shared: bool,
}

/// One page of requests, with its filters.
struct List {
    cases: Vec<ShownCase>,
    controls: Vec<Control>,
    /// The filters, for the addresses of other pages.
    query: String,
    is_first: bool,
    next: Option<Cursor>,
}

/// One field of the record that a request proposes.
struct Fact {
    label: String,
    value: String,
    /// The stored value, where the request has another.
    stored: Option<String>,
}

#[derive(Template)]
#[template(path = "office/queue.html")]
struct QueuePage {
    page: Page,
    list: List,
    /// How many requests wait on all pages.
    waiting: u32,
    may_decide: bool,
    /// What came of the requests that were just ticked.
    outcome: Option<Approved>,
}

#[derive(Template)]
#[template(path = "office/decided.html")]
struct DecidedPage {
    page: Page,
    list: List,
}

#[derive(Template)]
#[template(path = "office/request.html")]
struct RequestPage<'a> {
    page: Page,
    case: ShownCase,
    /// The reason, where it has to be typed again.
    typed: &'a str,
}

pub async fn queue(me: InOffice, Query(query): Query) -> Answer {
    let mut page = me.page();
    page.done = query.0.iter().any(|(name, _)| name == "done-decided").then_some("done-decided");
    let list = List::read(&me, &mut page, &query, false).await?;
    let mut waiting = 0;
    if page.mistakes.is_empty() {
        waiting = requests::count_waiting(&me.principal, &filter::read(&query)?).await?;
    }
    let may_decide = me.member.has(Permission::Decide);
    let outcome = read_outcome(query.get("approved"));
    Ok(render(&QueuePage { page, list, waiting, may_decide, outcome }))
}

pub async fn decided(me: InOffice, Query(query): Query) -> Answer {
    let mut page = me.page();
    let list = List::read(&me, &mut page, &query, true).await?;
    Ok(render(&DecidedPage { page, list }))
}

fn read_outcome(counts: &str) -> Option<Approved> {
    let (approved, left) = counts.split_once('-')?;
    Some(Approved { approved: approved.parse().ok()?, left: left.parse().ok()? })
}

/// Each ticked request comes as its id and the version that was shown, with a dot between.
pub async fn approve_ticked(Posted(me, answers): Posted) -> Answer {
    let field = if answers.has("all") { "shown" } else { "ticked" };
    let mut ticked = Vec::new();
    for (_, value) in answers.0.iter().filter(|(name, _)| name == field).take(PAGE as usize) {
        let (id, version) =
            value.split_once('.').ok_or(Problem::Unreadable(StatusCode::BAD_REQUEST))?;
        ticked.push(Seen { id: id.parse().or(Err(Problem::NotFound))?, version });
    }
    let Approved { approved, left } = requests::approve_many(&me.principal, &ticked).await?;
    let group = filter::query(&answers, filter::GROUP);
    go_to(&format!("/office/requests?approved={approved}-{left}&{group}"))
}

pub async fn get(me: InOffice, Id(id): Id<RequestId>) -> Answer {
    Ok(render(&RequestPage::open(&me, id).await?))
}

pub async fn decide(Id(id): Id<RequestId>, Posted(me, answers): Posted) -> Answer {
    let reason = answers.get("reason");
    let decision = match answers.get("decision") {
        "approve" => Decision::Approve,
        "return" => Decision::Return(reason),
        "reject" => Decision::Reject(reason),
        _ => return Err(Problem::Unreadable(StatusCode::BAD_REQUEST)),
    };
    let seen = Seen { id, version: answers.get("stamp") };
    match requests::decide(&me.principal, seen, decision).await {
        Ok(()) => go_to("/office/requests?done-decided"),
        Err(AdminError::Decision(DecisionError::Reason(cause))) => {
            let Mistake(_, message) = Mistake::of("reason", &cause.into());
            let mut shown = RequestPage::open(&me, id).await?;
            let text = format!("{}: {}", shown.page.t("decide.reason"), shown.page.t(message));
            shown.page.mistakes.push(ShownMistake { field: "reason", text });
            shown.typed = reason;
            Ok((StatusCode::UNPROCESSABLE_ENTITY, render(&shown)).into_response())
        }
        Err(error) => explain(&me, error, format!("/office/requests/{id}")),
    }
}

/// For a person who stands at the officer's desk.
pub async fn approve_person(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    match requests::approve_person(&me.principal, id, answers.get("stamp")).await {
        Ok(_) => go_to(&format!("/office/people/{id}?done-decided")),
        Err(error) => explain(&me, error, format!("/office/people/{id}")),
    }
}

pub async fn file(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let is_filed = requests::file(&me.principal, id).await?;
    let done = if is_filed { "?done-filed" } else { "" };
    go_to(&format!("/office/people/{id}{done}"))
}

fn explain(me: &InOffice, error: AdminError, back: String) -> Answer {
    let why = match error {
        AdminError::Decision(DecisionError::Changed) => "changed",
        AdminError::Decision(DecisionError::Restricted(_)) => "barred",
        AdminError::Decision(DecisionError::Incomplete(_)) => "incomplete",
        AdminError::Decision(_) => "decided",
        other => return Err(other.into()),
    };
    let page = me.page().with("why", why);
    Ok(page.notice(StatusCode::CONFLICT, "not-decided", Action::link("action-back", back)))
}

impl List {
    /// An unknown source becomes the page's mistake.
    async fn read(
        me: &InOffice,
        page: &mut Page,
        query: &Answers,
        is_decided: bool,
    ) -> Result<Self, Problem> {
        let own = units::list(&me.principal, Permission::SeeRequests).await?;
        let after = Cursor::parse(query.get("after"));
        let selection = Selection { filter: filter::read(query)?, is_decided, after };
        let found = match requests::queue(&me.principal, &selection, PAGE).await {
            Err(AdminError::UnknownSource(_)) => {
                page.add_mistake("source", "unknown-source");
                requests::QueuePage { cases: Vec::new(), next: None }
            }
            found => found?,
        };
        Ok(Self {
            cases: found.cases.into_iter().map(|case| ShownCase::of(me, case)).collect(),
            controls: filter::controls(page, query, filter::GROUP, &own),
            query: filter::query(query, filter::GROUP),
            is_first: after.is_none(),
            next: found.next,
        })
    }
}

impl RequestPage<'_> {
    async fn open(me: &InOffice, id: RequestId) -> Result<Self, Problem> {
        let case = ShownCase::of(me, requests::show(&me.principal, id).await?);
        Ok(Self { page: me.page().with("name", case.person.full_name()), case, typed: "" })
    }
}

impl ShownCase {
    fn of(me: &InOffice, case: Case) -> Self {
        let Case {
            request,
            person,
            unit,
            proposed,
            version,
            may_decide,
            decided_by,
            is_email_shared,
        } = case;
        let page = me.page();
        let actor = request.decided_by.as_deref();
        let decided_by = actor.map(|actor| sentences::actor(&page, actor, decided_by.as_deref()));
        let stored_facts = record::facts(&page, &person.record, true);
        let mut facts = Vec::new();
        for (label, value) in record::facts(&page, &proposed, true) {
            let differing =
                stored_facts.iter().find(|(name, stored)| *name == label && *stored != value);
            let stored = differing.map(|(_, stored)| stored.clone());
            facts.push(Fact { label, value, stored });
        }
        let mut missing = Vec::new();
        if request.kind == Kind::Credential {
            let fields = proposed.missing(me.app.settings());
            missing.extend(fields.into_iter().map(|field| page.of("record", field)));
        }
        let decided_by = decided_by.unwrap_or_default();
        Self {
            request,
            person,
            unit,
            facts,
            missing,
            version,
            may_decide,
            decided_by,
            is_email_shared,
        }
    }

    /// Only a request for a credential is approved in bulk.
    fn can_be_ticked(&self) -> bool {
        self.may_decide
            && self.request.kind == Kind::Credential
            && self.missing.is_empty()
            && self.person.status.is_good()
    }
}
