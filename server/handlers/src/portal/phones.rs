//! A person's phones.

use askama::Template;
use axum::extract::RawQuery;
use cardpass_domain::credentials::State;
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::credentials::{self, Credential, Outlook, activation};
use cardpass_domain::people::{Person, password};
use cardpass_domain::requests::{self, Request, decision};
use cardpass_system::clock::Time;

use super::visitor::LoggedIn;
use crate::pages::{Answer, Page, record, render};

#[derive(Template)]
#[template(path = "phones.html")]
struct Phones<'a> {
    page: Page,
    phones: &'a [Outlook],
    /// The phone whose activation led here.
    activated: Option<&'a Credential>,
    /// The address of an activation that this session has left unfinished.
    unfinished: Option<String>,
    can_carry_over: bool,
    may_activate: bool,
    /// The last request for a credential.
    request: Option<&'a Request>,
    is_below_limit: bool,
    has_password: bool,
    me: &'a LoggedIn,
}

impl Phones<'_> {
    fn request_state(&self) -> &'static str {
        self.request.map_or("none", |request| request.state.name())
    }

    /// What the person has sent, while it waits for the office.
    fn sent(&self) -> Vec<(String, String)> {
        let Some(request) = self.request.filter(|request| request.is_waiting()) else {
            return Vec::new();
        };
        record::own_facts(&self.page, &decision::proposed(&self.me.person, Some(request)))
    }

    fn can_be_raised(&self, phone: &Credential) -> bool {
        credentials::highest_level(self.me.app.settings(), &self.me.session, phone).is_some()
    }
}

/// The latest request for a credential, unless it has ended or is from an earlier registration.
fn current_request<'a>(person: &Person, newest_first: &'a [Request]) -> Option<&'a Request> {
    let latest = newest_first.iter().find(|request| request.kind == requests::Kind::Credential)?;
    let has_ended = matches!(latest.state, requests::State::Lapsed | requests::State::Withdrawn);
    // Besides a registration, filing or deciding any request sets `applied_at`.
    let is_of_a_request = |at: &Time| {
        newest_first.iter().any(|other| other.filed_at == *at || other.decided_at == Some(*at))
    };
    let registered_at = person.status.applied_at.filter(|at| !is_of_a_request(at));
    let is_earlier = latest.decided_at.is_some_and(|at| Some(at) < registered_at);
    (!has_ended && !is_earlier).then_some(latest)
}

/// Lists the phones, and what the person can do next.
pub async fn get(me: LoggedIn, RawQuery(query): RawQuery) -> Answer {
    me.require_ready().await?;
    let phones = credentials::outlooks(&mut me.read(), &me.session).await?;
    let activated = query.as_ref().and_then(|query| query.strip_prefix("activated=")?.parse().ok());
    let requests = requests::all(&mut me.read(), me.person.id).await?;
    let under_way = activation::under_way(&mut me.read(), me.person.id).await?;
    let own = under_way.filter(|activation| activation.session == me.session.id);
    let done = ["carried-over", "done-name", "done-level", "done-found", "done-application"];
    Ok(render(&Phones {
        page: me.page().reporting(query.as_deref(), &done),
        me: &me,
        activated: phones
            .iter()
            .map(|outlook| &outlook.credential)
            .find(|phone| Some(phone.id) == activated),
        unfinished: own.map(|activation| super::activation::address(activation.id)),
        can_carry_over: phones.iter().any(|phone| phone.can_be_carried_over),
        may_activate: activation::is_allowed(&mut me.read(), &me.person).await?,
        request: current_request(&me.person, &requests),
        is_below_limit: phones.len() < me.app.settings().credentials.max_phones as usize,
        has_password: password::find(&mut me.read(), me.person.id).await?.is_some(),
        phones: &phones,
    }))
}
