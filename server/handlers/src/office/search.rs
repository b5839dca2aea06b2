//! The office's first page: finding a person, and what an administrator should look into.

use askama::Template;
use axum::extract::State;
use cardpass_admin::maintenance::check::alerts::Alert;
use cardpass_admin::operations::{alerts, people, staff};
use cardpass_domain::AppState;
use cardpass_domain::people::search::Found;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::staff::Permission;

use super::login;
use super::staff_session::{InOffice, Posted};
use crate::pages::{Answer, Page, Problem, render};

#[derive(Template)]
#[template(path = "office/search.html")]
struct SearchPage<'a> {
    page: Page,
    me: &'a InOffice,
    tree: Tree,
    typed: &'a str,
    found: Option<Found>,
    is_review_due: bool,
    alerts: Vec<Alert>,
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
    let mut page = SearchPage::empty(&me).await?;
    if me.member.has(Permission::Administer) {
        page.is_review_due = staff::is_review_due(&me.principal).await?;
        page.alerts = alerts::list(&me.principal).await?;
    }
    Ok(render(&page))
}

/// It is posted, so that no name ends up in a proxy's log or the browser's history.
pub async fn search(Posted(me, answers): Posted) -> Answer {
    let mut page = SearchPage::empty(&me).await?;
    page.typed = answers.get("words");
    page.found = Some(people::search(&me.principal, page.typed).await?);
    Ok(render(&page))
}

impl<'a> SearchPage<'a> {
    async fn empty(me: &'a InOffice) -> Result<Self, Problem> {
        Ok(Self {
            page: me.page(),
            me,
            tree: Tree::load(&mut me.app.read()).await?,
            typed: "",
            found: None,
            is_review_due: false,
            alerts: Vec::new(),
        })
    }

    fn sentence(&self, alert: &Alert) -> String {
        let count = alert.count.to_string();
        let time = self.page.time(&alert.at);
        let arguments = [("about", alert.about.as_str()), ("count", &count), ("time", &time)];
        self.page.t_all(&format!("alert.{}", alert.kind), &arguments)
    }
}
