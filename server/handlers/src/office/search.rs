//! The office's first page: finding a person, and what an administrator should look into.

use askama::Template;
use axum::extract::State;
use axum::http::HeaderMap;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_admin::maintenance::check::alerts::Alert;
use cardpass_admin::operations::{alerts, people, staff};
use cardpass_domain::AppState;
use cardpass_domain::people::search::Found;
use cardpass_domain::people::search::MAX_QUERY;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::staff::Permission;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;

use super::filter::Query;
use super::login;
use super::staff_session::{InOffice, Posted};
use crate::pages::{Answer, Page, Problem, go_to, render};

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
    headers: HeaderMap,
    me: Result<InOffice, Problem>,
) -> Answer {
    let me = match me {
        Err(Problem::NotInOffice) => return login::invite(&app, page, &headers).await,
        me => me?,
    };
    let mut page = SearchPage::empty(&me).await?;
    if me.member.has(Permission::Administer) {
        page.is_review_due = staff::is_review_due(&me.principal).await?;
        page.alerts = alerts::list(&me.principal).await?;
    }
    Ok(render(&page))
}

/// Leads to an address that Back can return to. The words in it are encrypted, so that no name ends
/// up in a proxy's log or the browser's history.
pub async fn search(Posted(me, answers): Posted) -> Answer {
    let words: String = answers.get("words").chars().take(MAX_QUERY).collect();
    let sealed = me.app.vault().seal_json(associated_data(&me), &words);
    go_to(&format!("/office/search?for={}", URL_SAFE_NO_PAD.encode(sealed)))
}

pub async fn results(me: InOffice, Query(query): Query) -> Answer {
    let sealed = URL_SAFE_NO_PAD.decode(query.get("for")).unwrap_or_default();
    let Ok(words) = me.app.vault().unseal_json::<String>(associated_data(&me), &sealed) else {
        return go_to("/office");
    };
    let mut page = SearchPage::empty(&me).await?;
    page.typed = &words;
    page.found = Some(people::search(&me.principal, &words).await?);
    Ok(render(&page))
}

/// Only the account that searched can read the words.
fn associated_data(me: &InOffice) -> AssociatedData {
    AssociatedData { label: ColumnLabel::SearchWords, row: me.member.id.0, person: 0 }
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
