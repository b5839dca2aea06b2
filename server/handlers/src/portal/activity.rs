//! "My activity": wrong codes, open sessions, agreements, and what has happened.

use std::collections::HashMap;

use askama::Template;
use axum::extract::RawQuery;
use cardpass_domain::approvals;
use cardpass_domain::approvals::cooldown::{self, Cooldown};
use cardpass_domain::audit::Kind;
use cardpass_domain::audit::history;
use cardpass_domain::ids::{PartyId, SessionId};
use cardpass_domain::login;
use cardpass_domain::login::session::{self, Session};
use cardpass_domain::people::activity::{self, Item, NOTABLE};
use cardpass_domain::sso::consent::{self, Consent};
use cardpass_domain::verification::{self, Allowance};

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Answer, Id, Page, go_to, render};

const PAGE: usize = 25;

#[derive(Template)]
#[template(path = "activity.html")]
struct Activity {
    page: Page,
    allowances: Vec<Allowance>,
    cooldowns: Vec<Cooldown>,
    consents: Vec<Consent>,
    sessions: Vec<Session>,
    own: SessionId,
    items: Vec<Item>,
    /// The texts of the approvals that are still kept, by their ids.
    approval_texts: HashMap<String, String>,
    is_first: bool,
    /// The event before which the next page begins.
    older: Option<i64>,
}

impl Activity {
    fn sentence(&self, item: &Item) -> String {
        let unknown = self.page.t("activity.unknown");
        let party = item.party.as_deref().unwrap_or(&unknown);
        let phone = item.phone.as_deref().unwrap_or(&unknown);
        let message = format!("event.{}", item.event.kind);
        let fields = self.changed_fields(item);
        self.page.t_all(
            &message,
            &[("party", party), ("phone", phone), ("why", item.why()), ("fields", &fields)],
        )
    }

    fn changed_fields(&self, item: &Item) -> String {
        let names = item.event.data.get("fields").map_or("", String::as_str).split(',');
        let known = names.filter(|name| self.page.language.has("own-field", name));
        let mut words: Vec<String> = known.map(|name| self.page.of("own-field", name)).collect();
        words.dedup();
        words.join(", ")
    }

    /// What the request of an event said, for the event that gives its outcome.
    fn approval_text(&self, item: &Item) -> Option<&String> {
        let outcomes = [Kind::ApprovalGiven, Kind::ApprovalEnded].map(Kind::name);
        let id = item.event.data.get("approval").filter(|_| outcomes.contains(&&*item.event.kind));
        self.approval_texts.get(id?)
    }

    fn agreed(&self, consent: &Consent) -> String {
        let mut facts = vec![self.page.t("attribute.subject")];
        for attribute in &consent.attributes {
            facts.push(self.page.of("attribute", attribute.name()));
        }
        let time = self.page.time(&consent.given_at);
        self.page.t_all("activity.consent", &[("time", &time), ("facts", &facts.join("; "))])
    }

    fn guesses(&self, allowance: &Allowance) -> String {
        let page = self.page.clone().with_count("wrong", allowance.wrong);
        let page = page.with_count("minutes", allowance.wait.as_secs().div_ceil(60) as u32);
        let state = match allowance {
            Allowance { left: 0, .. } => "activity.blocked",
            Allowance { wait, .. } if !wait.is_zero() => "activity.waiting",
            Allowance { left, until_a_wait, .. } if until_a_wait < left => "activity.before-wait",
            _ => "activity.left",
        };
        let wrong = page.t("activity.wrong");
        let left = page.with_count("left", allowance.left.min(allowance.until_a_wait)).t(state);
        format!("{wrong} {left}")
    }
}

/// Shows the page, with the newest events or those before the one in the query.
pub async fn get(me: LoggedIn, RawQuery(query): RawQuery) -> Answer {
    me.require_ready().await?;
    let conn = &mut me.read();
    let id = me.person.id;
    let before = query.as_deref().and_then(|query| query.strip_prefix("before=")?.parse().ok());
    let page = history::Page {
        kinds: NOTABLE,
        before: before.unwrap_or(i64::MAX),
        limit: PAGE as u32 + 1,
    };
    let mut items = activity::read(conn, id, page).await?;
    let has_more = items.len() > PAGE;
    items.truncate(PAGE);
    let older = items.last().filter(|_| has_more).map(|last| last.event.id);
    items.retain(|item| !item.is_step_of_a_login());
    let approvals = approvals::of_person(conn, id).await?.into_iter();
    let approval_texts = approvals.map(|each| (each.id.to_string(), each.content.text)).collect();
    let results = ["done-refill", "done-session", "done-withdrawn"];
    Ok(render(&Activity {
        page: me.page().reporting(query.as_deref(), &results),
        allowances: verification::allowances(conn, id, me.app.now()).await?,
        cooldowns: cooldown::of(conn, id).await?,
        consents: consent::of(conn, id).await?,
        sessions: session::open(conn, id).await?,
        own: me.session.id,
        items,
        approval_texts,
        is_first: before.is_none(),
        older,
    }))
}

/// Clears the person's wrong codes and cooldown at a party.
pub async fn refill(Id(party): Id<PartyId>, Posted(me, _): Posted) -> Answer {
    me.require_ready().await?;
    let mut change = me.begin().await?;
    verification::refill(&mut change, me.person.id, Some(party)).await?;
    change.commit().await?;
    go_to("/activity?done-refill")
}

/// Withdraws the consent given to a party.
pub async fn withdraw(Id(party): Id<PartyId>, Posted(me, _): Posted) -> Answer {
    let (mut change, locked) = me.begin_locked().await?;
    consent::withdraw(&mut change, locked, party).await?;
    change.commit().await?;
    go_to("/activity?done-withdrawn")
}

/// Ends one of the person's sessions.
pub async fn end_session(Id(id): Id<SessionId>, Posted(me, _): Posted) -> Answer {
    let (mut change, locked) = me.begin_locked().await?;
    let sessions = session::open(&mut change, me.person.id).await?;
    if let Some(session) = sessions.iter().find(|session| session.id == id) {
        login::log_out(&mut change, locked, session, None).await?;
    }
    change.commit().await?;
    go_to(if id == me.session.id { "/logged-out" } else { "/activity?done-session" })
}
