//! "My data": the whole record, and its download (R10).

use askama::Template;
use axum::extract::RawQuery;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use cardpass_admin::provisioning::scim;
use cardpass_domain::people::own_data::{self, OwnRecord, Viewing};
use cardpass_domain::people::unit::Tree;

use super::visitor::LoggedIn;
use crate::pages::{Answer, Page, Problem, record, render};

#[derive(Template)]
#[template(path = "data.html")]
struct Data {
    page: Page,
    own: OwnRecord,
    tree: Tree,
}

impl Data {
    fn facts(&self) -> Vec<(String, String)> {
        record::own_facts(&self.page, &self.own.person.record)
    }
}

async fn open(me: &LoggedIn, look: Viewing) -> Result<OwnRecord, Problem> {
    let fresh = me.only_fresh()?;
    Ok(own_data::open(me.begin().await?, &mut me.read(), &fresh, look).await?)
}

/// Shows the record.
pub async fn get(me: LoggedIn, RawQuery(query): RawQuery) -> Answer {
    let page = me.page().reporting(query.as_deref(), &["done-withdrawal"]);
    Ok(render(&Data {
        page,
        own: open(&me, Viewing::Page).await?,
        tree: Tree::load(&mut me.read()).await?,
    }))
}

/// Sends the record as a JSON file.
pub async fn download(me: LoggedIn) -> Answer {
    let mut all = open(&me, Viewing::Download).await?.to_json(&mut me.read()).await?;
    all["scim"] = scim::sent_about(&mut me.read(), me.person.id).await?;
    let file = (CONTENT_DISPOSITION, r#"attachment; filename="my-data.json""#);
    Ok(([(CONTENT_TYPE, "application/json"), file], format!("{all:#}\n")).into_response())
}
