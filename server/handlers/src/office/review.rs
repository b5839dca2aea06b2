//! The yearly review of staff roles (R12).

use askama::Template;
use axum::extract::RawQuery;
use axum::response::IntoResponse;
use cardpass_admin::operations::AdminError;
use cardpass_admin::operations::staff::{self, PastReview, StaffList};
use cardpass_domain::Connection;
use cardpass_domain::ids::GrantId;
use cardpass_domain::staff::Permission;
use cardpass_domain::staff::{Member, RoleGrant};

use super::staff_session::{InOffice, Posted};
use crate::pages::Field;
use crate::pages::Problem;
use crate::pages::Question;
use crate::pages::{Answer, Answers, Page, go_to, render};

/// The most roles on the page, so that its form stays within the limit of a body.
const MAX_GRANTS: usize = 1000;

#[derive(Template)]
#[template(path = "office/review.html")]
struct ReviewPage {
    page: Page,
    staff: StaffList,
    reviews: Vec<PastReview>,
    /// For the time and the settings, by which a role is due.
    conn: Connection,
}

pub async fn get(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    Ok(render(&ReviewPage {
        page: me.page().reporting(query.as_deref(), &["done-saved"]),
        staff: staff::list(&me.principal, false).await?,
        reviews: staff::past_reviews(&me.principal).await?,
        conn: me.app.read(),
    }))
}

pub async fn post(Posted(me, answers): Posted) -> Answer {
    let kept = marked(&answers, "keep");
    let ended = marked(&answers, "end");
    if !ended.is_empty() && !answers.has("confirmed") {
        return confirm(&me, &kept, &ended).await;
    }
    match staff::review(&me.principal, &kept, &ended).await {
        Ok(()) => go_to("/office/review?done-saved"),
        // No role was marked.
        Err(AdminError::Conflict(_)) => go_to("/office/review"),
        Err(error) => Err(error.into()),
    }
}

/// Asks before roles end, and names each.
async fn confirm(me: &InOffice, kept: &[GrantId], ended: &[GrantId]) -> Answer {
    me.principal.require(Permission::Administer)?;
    let staff = staff::list(&me.principal, false).await?;
    let page = me.page();
    let mut lines = Vec::new();
    for member in &staff.members {
        for grant in member.grants.iter().filter(|grant| ended.contains(&grant.id)) {
            let role = page.of("role", grant.role.name());
            lines.push(format!("{}: {role}, {}", member.label(), staff.tree.full_name(grant.unit)));
        }
    }
    if lines.len() < ended.len() {
        return Err(Problem::NotFound);
    }
    let joined = |ids: &[GrantId]| ids.iter().map(GrantId::to_string).collect::<Vec<_>>().join(" ");
    let fields = [
        Field::hidden("keep", &joined(kept)),
        Field::hidden("end", &joined(ended)),
        Field::hidden("confirmed", "on"),
    ];
    let question = Question::new(page, "confirm-review", "/office/review").warnings(lines);
    Ok(question.fields(fields).drastic().link("action-cancel", "/office/review").into_response())
}

/// The roles with one verdict. In the table each is a field, named by its id. In the confirmation
/// they are listed in one field, named by the verdict.
fn marked(answers: &Answers, verdict: &str) -> Vec<GrantId> {
    let fields = answers.0.iter().filter(|(_, value)| value == verdict);
    let ids = fields.map(|(name, _)| name.as_str()).chain(answers.get(verdict).split(' '));
    ids.filter_map(|id| id.parse().ok()).take(MAX_GRANTS).collect()
}

impl ReviewPage {
    /// Each role with its holder. Those that are due come first.
    fn grants(&self) -> Vec<(&Member, &RoleGrant)> {
        let mut all = Vec::new();
        for member in &self.staff.members {
            all.extend(member.grants.iter().map(|grant| (member, grant)));
        }
        all.sort_by_key(|(_, grant)| !grant.is_due(&self.conn));
        all.truncate(MAX_GRANTS);
        all
    }

    /// Whose roles a review has kept, or ended.
    fn verdicts(&self, past: &PastReview, is_kept: bool) -> Vec<String> {
        let mut lines = Vec::new();
        for (verdict, holder) in past.review.verdicts.iter().zip(&past.holders) {
            if verdict.is_kept == is_kept {
                let holder = holder.clone().unwrap_or_else(|| self.page.t("unknown.staff"));
                let role = self.page.of("role", verdict.role.name());
                lines
                    .push(format!("{holder}: {role}, {}", self.staff.tree.full_name(verdict.unit)));
            }
        }
        lines
    }

    fn may_review(&self) -> bool {
        self.grants().iter().any(|(member, grant)| self.staff.may_change(member, grant))
    }
}
