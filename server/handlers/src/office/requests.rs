//! The officers' queue, and their decisions (M2).

use askama::Template;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_admin::operations::person_details;
use cardpass_domain::ids::{PersonId, RequestId};
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::{self, Person};
use cardpass_domain::requests::decision::{self, Decision, DecisionError, Officer};
use cardpass_domain::requests::{self, Kind, Request};
use cardpass_domain::staff::Permission;
use cardpass_system::clock::Time;

use super::visitor::{InOffice, Posted};
use crate::pages::{Action, Answer, Id, Mistake, Page, Problem, go_to, record, render};

const PAGE: usize = 50;

/// A request as an officer has it before them.
struct Case {
    request: Request,
    person: Person,
    unit: String,
    /// Each field's label and value, and the register's value where the request has another.
    facts: Vec<(String, String, Option<String>)>,
    /// Their labels.
    missing: Vec<String>,
    stamp: String,
    may_decide: bool,
}

#[derive(Template)]
#[template(path = "office/queue.html")]
struct Queue {
    page: Page,
    cases: Vec<Case>,
    /// The query of the next page.
    next: Option<String>,
    /// How many of the ticked requests were approved, and how many were not.
    outcome: Option<(u32, u32)>,
}

#[derive(Template)]
#[template(path = "office/request.html")]
struct One<'a> {
    page: Page,
    it: Case,
    typed: &'a str,
}

impl Case {
    async fn of(me: &InOffice, tree: &Tree, request: Request) -> Result<Self, Problem> {
        let (conn, page) = (&mut me.read(), me.page());
        let person = people::get(conn, request.person).await?;
        let (proposed, held) = (
            decision::proposed(&person, Some(&request)),
            record::facts(&page, &person.record, true),
        );
        let facts = record::facts(&page, &proposed, true).into_iter().map(|(label, value)| {
            let other =
                held.iter().find(|it| it.0 == label && it.1 != value).map(|it| it.1.clone());
            (label, value, other)
        });
        let missing = proposed
            .missing(conn.settings())
            .into_iter()
            .filter(|_| request.kind == Kind::Credential);
        Ok(Self {
            unit: tree.full_name(person.unit),
            facts: facts.collect(),
            missing: missing.map(|field| page.of("record", field)).collect(),
            stamp: decision::stamp(conn, &proposed),
            may_decide: request.is_waiting()
                && !me.is(&person)
                && me.base(Permission::Decide, tree, person.unit).is_ok(),
            request,
            person,
        })
    }

    /// Only a credential is approved in bulk: a deletion cannot be undone, and a correction is
    /// made by hand.
    fn can_be_ticked(&self) -> bool {
        self.may_decide
            && self.request.kind == Kind::Credential
            && self.missing.is_empty()
            && self.person.status.is_good()
    }
}

pub async fn queue(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    let (scope, tree) = me.units(Permission::SeeRequests).await?;
    let pair = |prefix| query.as_deref()?.strip_prefix(prefix)?.split_once('-');
    let after =
        pair("after=").and_then(|(at, id)| Some((Time(at.parse().ok()?), id.parse().ok()?)));
    let outcome =
        pair("approved=").and_then(|(approved, left)| approved.parse().ok().zip(left.parse().ok()));
    let mut waiting = requests::waiting(&mut me.read(), &scope, after, PAGE as u32 + 1).await?;
    let next = (waiting.len() > PAGE)
        .then(|| format!("after={}-{}", waiting[PAGE - 1].filed_at.0, waiting[PAGE - 1].id));
    waiting.truncate(PAGE);
    person_details::record_view(
        me.by(),
        Vec::from_iter(waiting.iter().map(|it| it.person)),
        "queue",
    )
    .await?;
    let mut cases = Vec::new();
    for request in waiting {
        cases.push(Case::of(&me, &tree, request).await?);
    }
    Ok(render(&Queue {
        page: me.page().reporting(query.as_deref(), &["done-decided"]),
        cases,
        next,
        outcome,
    }))
}

/// Each is decided by itself, so one that another officer has taken holds up no other.
pub async fn approve_ticked(Posted(me, answers): Posted) -> Answer {
    me.scope(Permission::Decide)?;
    let (field, mut approved, mut left) =
        (if answers.has("all") { "shown" } else { "ticked" }, 0, 0);
    for (_, value) in answers.0.iter().filter(|(name, _)| name == field).take(PAGE) {
        let (id, saw) =
            value.split_once('.').ok_or(Problem::Unreadable(StatusCode::BAD_REQUEST))?;
        let request =
            requests::find(&mut me.read(), id.parse().or(Err(Problem::NotFound))?).await?;
        let outcome = match request.filter(|it| it.kind == Kind::Credential) {
            Some(request) => settle(&me, &request, Decision::Approve, saw).await,
            None => Err(Problem::NotFound),
        };
        match outcome {
            Ok(Ok(())) => approved += 1,
            Err(Problem::Unavailable) => return Err(Problem::Unavailable),
            _ => left += 1,
        }
    }
    go_to(&format!("/office/requests?approved={approved}-{left}"))
}

async fn settle(
    me: &InOffice,
    request: &Request,
    decision: Decision<'_>,
    saw: &str,
) -> Result<Result<(), DecisionError>, Problem> {
    let (mut change, _) = me.begin_on(request.person, Permission::Decide).await?;
    let officer = Officer { national_id: &me.member.national_id, saw };
    Ok(match decision::decide(&mut change, request.id, decision, Some(officer)).await {
        Ok(_) => Ok(change.commit().await?),
        Err(DecisionError::Internal(fault)) => return Err(fault.into()),
        Err(error) => Err(error),
    })
}

async fn find(me: &InOffice, id: RequestId, power: Permission) -> Result<Request, Problem> {
    me.scope(power)?;
    let request = requests::find(&mut me.read(), id).await?.ok_or(Problem::NotFound)?;
    me.person(&mut me.read(), request.person, power).await.map(|_| request)
}

async fn show(me: &InOffice, request: Request, mistake: Option<(&str, Mistake)>) -> Answer {
    person_details::record_view(me.by(), [request.person], "request").await?;
    let it = Case::of(me, &Tree::load(&mut me.read()).await?, request).await?;
    let mut page = me.page().with("name", it.person.full_name());
    page.mistake =
        mistake.as_ref().map(|(_, it)| format!("{}: {}", page.t("decide.reason"), page.t(it.1)));
    let status = if mistake.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    Ok((status, render(&One { page, it, typed: mistake.map_or("", |(typed, _)| typed) }))
        .into_response())
}

pub async fn get(me: InOffice, Id(id): Id<RequestId>) -> Answer {
    show(&me, find(&me, id, Permission::SeeRequests).await?, None).await
}

pub async fn decide(Id(id): Id<RequestId>, Posted(me, answers): Posted) -> Answer {
    let (request, reason) = (find(&me, id, Permission::Decide).await?, answers.get("reason"));
    let decision = match answers.get("decision") {
        "approve" => Decision::Approve,
        "return" => Decision::Return(reason),
        "reject" => Decision::Reject(reason),
        _ => return Err(Problem::Unreadable(StatusCode::BAD_REQUEST)),
    };
    match settle(&me, &request, decision, answers.get("stamp")).await? {
        Ok(()) => go_to("/office/requests?done-decided"),
        Err(DecisionError::Reason(cause)) => {
            show(&me, request, Some((reason, Mistake::of("reason", &cause.into())))).await
        }
        Err(error) => explain(&me, error, format!("/office/requests/{id}")),
    }
}

fn explain(me: &InOffice, error: DecisionError, back: String) -> Answer {
    let why = match error {
        DecisionError::Internal(fault) => return Err(fault.into()),
        DecisionError::Own => return Err(Problem::OwnRecord),
        DecisionError::Changed => "changed",
        DecisionError::Barred(_) => "barred",
        DecisionError::Incomplete(_) => "incomplete",
        DecisionError::Decided | DecisionError::Reason(_) => "decided",
    };
    Ok(me.page().with("why", why).notice(
        StatusCode::CONFLICT,
        "not-decided",
        Action::link("action-back", back),
    ))
}

/// For a person who stands at the officer's desk.
pub async fn approve_person(Id(id): Id<PersonId>, Posted(me, answers): Posted) -> Answer {
    let (mut change, _) = me.begin_on(id, Permission::Decide).await?;
    let officer = Officer { national_id: &me.member.national_id, saw: answers.get("stamp") };
    match decision::approve_person(&mut change, id, Some(officer)).await {
        Ok(_) => change.commit().await?,
        Err(error) => return explain(&me, error, format!("/office/people/{id}")),
    }
    go_to(&format!("/office/people/{id}?done-decided"))
}

pub async fn file(Id(id): Id<PersonId>, Posted(me, _): Posted) -> Answer {
    let (mut change, _) = me.begin_on(id, Permission::Edit).await?;
    let is_filed = decision::file(&mut change, id).await?;
    change.commit().await?;
    go_to(&format!("/office/people/{id}{}", if is_filed { "?done-filed" } else { "" }))
}
