//! Reading and accepting the terms (R9).

use askama::Template;
use cardpass_domain::people::terms::{self, Terms};
use cardpass_system::clock::Time;
use serde::Deserialize;

use super::visitor::{Anybody, LoggedIn, Posted};
use crate::pages::{Answer, Id, Page, Problem, markdown, render};

#[derive(Template)]
#[template(path = "terms.html")]
struct TermsPage {
    page: Page,
    terms: Terms,
    /// The message that asks for them to be accepted.
    request: Option<&'static str>,
    accepted_at: Option<Time>,
}

/// The form that accepts the terms.
#[derive(Deserialize)]
pub struct Acceptance {
    /// The digest of the wording that the person was shown.
    version: String,
}

/// Shows the terms, and asks for acceptance if that is due.
pub async fn get(anybody: Anybody) -> Answer {
    let conn = &mut anybody.app.read();
    let mut page = anybody.page.clone();
    let mut request = None;
    if let Ok(me) = anybody.logged_in().await {
        page = me.page();
        if !terms::are_accepted(conn, me.person.id).await? {
            let is_first = terms::acceptances(conn, me.person.id).await?.is_empty();
            request = Some(if is_first { "terms" } else { "terms.changed" });
        }
    }
    let terms = Terms::current(conn, &page.language);
    Ok(render(&TermsPage { page, terms, request, accepted_at: None }))
}

/// Records the acceptance, if the wording that was shown is still in force.
pub async fn post(Posted(me, form): Posted<Acceptance>) -> Answer {
    let shown = Terms::in_force(&me.read())
        .into_iter()
        .find(|terms| hex::encode(terms.digest()) == form.version);
    let terms = shown.ok_or(Problem::TermsNotAccepted)?;
    let mut change = me.begin().await?;
    terms::accept(&mut change, me.person.id, &terms).await?;
    change.commit().await?;
    me.go_on("/phones")
}

/// A wording that the person once accepted.
pub async fn accepted(me: LoggedIn, Id(version): Id<String>) -> Answer {
    let mut all = terms::acceptances(&mut me.read(), me.person.id).await?.into_iter();
    let found = all
        .find(|accepted| hex::encode(accepted.terms.digest()) == version)
        .ok_or(Problem::NotFound)?;
    Ok(render(&TermsPage {
        page: me.page(),
        terms: found.terms,
        request: None,
        accepted_at: Some(found.at),
    }))
}
