//! The yearly check of rights (R12).

use askama::Template;
use axum::extract::RawQuery;
use cardpass_domain::staff::review::{self, Review};
use cardpass_domain::staff::{self, Member, Permission, RoleGrant};

use super::staff::{Roll, finish};
use super::visitor::{InOffice, Posted};
use crate::pages::{Answer, Page, go_to, render};

/// The most rights on the page, so that its form stays within the limit of a body.
const MAX_RIGHTS: usize = 1000;

#[derive(Template)]
#[template(path = "office/review.html")]
struct ReviewPage<'a> {
    page: Page,
    roll: Roll<'a>,
    /// Each with the name of its reviewer.
    reviews: Vec<(Review, String)>,
}

impl ReviewPage<'_> {
    /// Those that are due come first.
    fn rights(&self) -> Vec<(&Member, &RoleGrant)> {
        let all = self
            .roll
            .members
            .iter()
            .flat_map(|member| member.rights.iter().map(move |right| (member, right)));
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|(_, right)| !right.is_due(&self.roll.conn));
        all.truncate(MAX_RIGHTS);
        all
    }

    fn may_review(&self) -> bool {
        self.rights().iter().any(|(member, right)| self.roll.may_change(member, right))
    }
}

pub async fn get(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    let (roll, conn, mut reviews) = (Roll::open(&me).await?, &mut me.read(), Vec::new());
    for review in review::latest(conn, &me.scope(Permission::SeeStaff)?).await? {
        let reviewer = match review.reviewer.strip_prefix("staff:").and_then(|id| id.parse().ok()) {
            Some(id) => staff::by_id(conn, id).await?.map(|it| it.label().to_owned()),
            None => None,
        };
        let reviewer = reviewer.unwrap_or_else(|| review.reviewer.clone());
        reviews.push((review, reviewer));
    }
    Ok(render(&ReviewPage {
        page: me.page().reporting(query.as_deref(), &["done-saved"]),
        roll,
        reviews,
    }))
}

/// Each right that was looked at is a field, named by its id.
pub async fn post(Posted(me, answers): Posted) -> Answer {
    me.scope(Permission::Administer)?;
    let marked = |wanted: &str| {
        let names = answers.0.iter().filter(|(_, value)| value == wanted).map(|(name, _)| name);
        Vec::from_iter(names.filter_map(|name| name.parse().ok()).take(MAX_RIGHTS))
    };
    let (kept, removed) = (marked("keep"), marked("end"));
    if kept.is_empty() && removed.is_empty() {
        return go_to("/office/review");
    }
    let mut change = me.begin().await?;
    let outcome = review::record(&mut change, me.granter(), &kept, &removed).await;
    finish(change, outcome, "/office/review").await
}
