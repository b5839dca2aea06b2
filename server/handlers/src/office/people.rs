//! The list of people, with its filters.

use askama::Template;
use cardpass_admin::operations::{AdminError, people, units};
use cardpass_domain::people::listing::Listed;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::staff::Permission;

use super::filter::{self, Control, Query};
use super::staff_session::InOffice;
use crate::pages::{Answer, Page, render};

const PAGE: u32 = 50;

#[derive(Template)]
#[template(path = "office/people.html")]
struct PeoplePage<'a> {
    page: Page,
    me: &'a InOffice,
    controls: Vec<Control>,
    tree: Tree,
    /// `None` until a filter is sent, so that opening the page views nobody.
    people: Option<Vec<Listed>>,
    /// The query for an action in bulk on this unit and source.
    group: String,
    /// The query of the next page.
    next: Option<String>,
}

pub async fn list(me: InOffice, Query(answers): Query) -> Answer {
    let own = units::list(&me.principal, Permission::SeePeople).await?;
    let mut page = me.page();
    // The address holds an id and no number, since proxies and browsers keep it.
    let after = match filter::optional(&answers, "after")? {
        Some(id) => Some(people::standing(&me.principal, id).await?.person.record.national_id),
        None => None,
    };
    let mut people = None;
    if !answers.0.is_empty() {
        match people::page(&me.principal, &filter::read(&answers)?, after.as_ref(), PAGE).await {
            Err(AdminError::UnknownSource(_)) => page.add_mistake("source", "unknown-source"),
            found => people = Some(found?),
        }
    }
    let last = people.as_ref().and_then(|people| people.get(PAGE as usize - 1));
    let query = filter::query(&answers, filter::PEOPLE);
    Ok(render(&PeoplePage {
        controls: filter::controls(&page, &answers, filter::PEOPLE, &own),
        next: last.map(|last| format!("{query}&after={}", last.person.id)),
        group: filter::query(&answers, filter::GROUP),
        tree: own.tree,
        me: &me,
        people,
        page,
    }))
}
