//! The audit log: filtered, as sentences, and as a file (M18, R13).

use askama::Template;
use axum::body::{Body, Bytes};
use cardpass_admin::operations::log::{self, NamedEvent};
use cardpass_admin::operations::{AdminError, Principal, people};
use cardpass_admin::spreadsheet;
use cardpass_domain::audit::Kind;
use cardpass_domain::audit::search::{Cursor, Filter};
use cardpass_domain::staff::Permission;
use futures_util::{StreamExt, stream};

use super::filter::{self, Control, Query};
use super::sentences::{self, Facts};
use super::staff_session::{InOffice, Posted};
use crate::http::csv;
use crate::pages::{Answer, Answers, Page, Problem, go_to, render};

const FILTERS: &[&str] = &["person", "actor", "party", "kind", "first-day", "last-day"];
const PAGE: u32 = 100;
const PAGE_OF_A_FILE: u32 = 2000;
const NEWEST: Cursor = Cursor::Before(i64::MAX);
const COLUMNS: [&str; 10] =
    ["id", "time", "kind", "event", "national_id", "person", "by", "actor", "address", "data"];

#[derive(Template)]
#[template(path = "office/log.html")]
struct LogPage {
    page: Page,
    controls: Vec<Control>,
    events: Vec<NamedEvent>,
    /// The filter, for the address of its file.
    query: String,
    /// The event before which the next page begins.
    older: Option<i64>,
}

pub async fn get(me: InOffice, Query(answers): Query) -> Answer {
    let filter = read(&me, &answers)?;
    let cursor = filter::optional(&answers, "before")?.map_or(NEWEST, Cursor::Before);
    let (events, older) = log::search_named(&me.principal, &filter, cursor, PAGE).await?;

    let query = filter::query(&answers, FILTERS);
    let mut shown = Answers::default();
    if let Some(id) = filter.person {
        let person = people::resolve(&me.principal, &id.to_string()).await?;
        shown.set("person", person.map(|person| person.record.national_id));
    }
    shown.0.extend(answers.0);
    let controls = controls(&me, &shown).await?;
    let older = older.map(Cursor::id);
    Ok(render(&LogPage { page: me.page(), controls, events, query, older }))
}

/// The form is posted, so that only a person's id, and not their number, ends up in an address.
pub async fn post(Posted(me, answers): Posted) -> Answer {
    me.principal.require(Permission::SeeLog)?;
    let typed = answers.get("person").trim();
    let mut resolved = Answers::default();
    if !typed.is_empty() {
        let person = people::resolve(&me.principal, typed).await?.map(|person| person.id);
        let Some(id) = person.or(typed.parse().ok()) else {
            let mut page = me.page();
            page.add_mistake("person", "log.unknown-person");
            let controls = controls(&me, &answers).await?;
            let query = String::new();
            return Ok(render(&LogPage { page, controls, events: Vec::new(), query, older: None }));
        };
        resolved.set("person", Some(id));
    }
    resolved.0.extend(answers.0);
    go_to(&format!("/office/log?{}", filter::query(&resolved, FILTERS)))
}

/// All events that match, newest first. They are read and sent a page at a time.
pub async fn download(me: InOffice, Query(answers): Query) -> Answer {
    me.principal.require(Permission::SeeLog)?;
    let file = File { caller: me.principal.clone(), page: me.page(), filter: read(&me, &answers)? };
    let header = Bytes::from(spreadsheet::file([COLUMNS.map(str::to_owned).into()]));
    let pages = stream::try_unfold((file, Some(NEWEST)), async |(file, cursor)| {
        let Some(cursor) = cursor else { return Ok(None) };
        let (lines, next) = file.lines(cursor).await?;
        Ok::<_, AdminError>(Some((lines, (file, next))))
    });
    let body = Body::from_stream(stream::iter([Ok(header)]).chain(pages));
    Ok(csv("audit-log.csv", body))
}

fn read(me: &InOffice, answers: &Answers) -> Result<Filter, Problem> {
    let zone = &me.app.settings().issuer.time_zone;
    let day = |name| answers.day(name).or(Err(Problem::NotFound));
    let kind = answers.has("kind").then(|| Kind::named(answers.get("kind")));
    let actor = answers.get("actor");
    Ok(Filter {
        person: filter::optional(answers, "person")?,
        actor: answers
            .has("actor")
            .then(|| actor.chars().filter(|c| !c.is_control()).take(200).collect()),
        party: filter::optional(answers, "party")?,
        kind: kind.map(|kind| kind.ok_or(Problem::NotFound)).transpose()?,
        since: day("first-day")?.and_then(|day| day.yesterday().ok()).map(|day| zone.end_of(day)),
        until: day("last-day")?.map(|day| zone.end_of(day)),
    })
}

async fn controls(me: &InOffice, answers: &Answers) -> Result<Vec<Control>, Problem> {
    let choices = log::choices(&me.principal).await?;
    let page = me.page();
    let actors = choices.actors.into_iter().map(|(actor, name)| {
        let label = sentences::actor(&page, &actor, Some(&name));
        (actor, label)
    });
    let parties = choices.parties.into_iter().map(|(id, name)| (id.to_string(), name));
    let mut kinds: Vec<(String, String)> = Kind::ALL
        .iter()
        .map(|kind| (kind.name().into(), page.of("happened", kind.name())))
        .collect();
    kinds.sort_by(|(_, one), (_, other)| one.cmp(other));
    Ok(vec![
        Control::input("person", "text", answers),
        Control::list("actor", answers, actors),
        Control::list("party", answers, parties),
        Control::list("kind", answers, kinds),
        Control::input("first-day", "date", answers),
        Control::input("last-day", "date", answers),
    ])
}

/// A download that is under way.
struct File {
    caller: Principal,
    page: Page,
    filter: Filter,
}

impl File {
    async fn lines(&self, cursor: Cursor) -> Result<(Bytes, Option<Cursor>), AdminError> {
        let (events, next) =
            log::search_named(&self.caller, &self.filter, cursor, PAGE_OF_A_FILE).await?;
        Ok((spreadsheet::lines(events.iter().map(|event| self.row(event))).into(), next))
    }

    /// In the order of [`COLUMNS`].
    fn row(&self, event: &NamedEvent) -> Vec<String> {
        let NamedEvent { entry, person, .. } = event;
        let facts = Facts::of_event(event);
        vec![
            entry.id.to_string(),
            entry.at.clone(),
            entry.kind.clone(),
            facts.sentence(&self.page),
            person.as_ref().map(|person| person.record.national_id.to_string()).unwrap_or_default(),
            person
                .as_ref()
                .map(|person| person.full_name())
                .or(entry.person.clone())
                .unwrap_or_default(),
            sentences::actor(&self.page, &entry.actor, event.by.as_deref()),
            entry.actor.clone(),
            facts.address().to_owned(),
            serde_json::json!(entry.data).to_string(),
        ]
    }
}

impl LogPage {
    fn time(&self, event: &NamedEvent) -> String {
        event.entry.at.parse().map(|at| self.page.time(&at)).unwrap_or_default()
    }

    fn by(&self, event: &NamedEvent) -> String {
        sentences::actor(&self.page, &event.entry.actor, event.by.as_deref())
    }
}
