//! The staff, their rights and the reviews of those, and the keys of this API.

use cardpass_admin::operations::api_keys;
use cardpass_admin::operations::staff::{self, Grant, PastReview};
use cardpass_admin::operations::units;
use cardpass_domain::Connection;
use cardpass_domain::ids::GrantId;
use cardpass_domain::people::unit::Tree;
use cardpass_domain::people::update::UnitRef;
use cardpass_domain::staff::{Member, Permission, RoleGrant};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::caller::Caller;
use super::described;
use super::failure::{Answer, Result, done, ok};
use super::input::{Body, Path, id};
use super::values::Role;

/// A member of staff.
#[derive(Serialize, ToSchema)]
pub struct Account {
    /// The audit log calls them `staff:` and this.
    id: String,
    national_id: String,
    /// From their card. It is empty until they have logged in.
    name: String,
    /// Whether it is locked because it went unused.
    locked: bool,
    /// Those within the key's unit.
    rights: Vec<Right>,
}

/// A role in a unit.
#[derive(Serialize, ToSchema)]
pub struct Right {
    id: String,
    role: Role,
    unit: String,
    ends_at: Option<String>,
    review_due: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewRight {
    national_id: String,
    role: Role,
    /// The id or name of the unit in which it holds. It has no default, so that nobody gets the
    /// whole issuer by an oversight.
    unit: String,
    /// Its last day, which makes it temporary.
    #[schema(value_type = Option<String>, format = Date)]
    until: Option<Date>,
}

#[derive(Serialize, ToSchema)]
pub struct Review {
    at: String,
    reviewer: String,
    kept: u32,
    ended: u32,
    verdicts: Vec<Verdict>,
}

#[derive(Serialize, ToSchema)]
pub struct Verdict {
    /// Null if their account is erased.
    holder: Option<String>,
    role: Role,
    unit: String,
    kept: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewReview {
    /// The ids of the rights that stay for another period.
    #[serde(default)]
    keep: Vec<String>,
    /// The ids of those that end now.
    #[serde(default)]
    end: Vec<String>,
}

/// List the staff
#[utoipa::path(get, path = "/staff", responses((status = OK, body = Vec<Account>)))]
pub async fn list_staff(caller: Caller) -> Answer {
    let staff = staff::list(&caller.0, false).await?;
    let conn = caller.0.app().read();
    let accounts = staff.members.iter().map(|member| Account::of(member, &staff.tree, &conn));
    ok(&accounts.collect::<Vec<_>>())
}

/// Let an account in again that went unused
#[utoipa::path(post, path = "/staff/{staff}/unlock", responses((status = NO_CONTENT)))]
pub async fn unlock_staff(caller: Caller, Path(account): Path) -> Answer {
    staff::unlock(&caller.0, id("staff account", &account)?).await?;
    done()
}

/// Grant a right
///
/// The account is opened if there is none. A right that is held gets the new end.
#[utoipa::path(post, path = "/rights", request_body = NewRight, responses((status = OK, body = Account)))]
pub async fn grant_right(caller: Caller, Body(input): Body<NewRight>) -> Answer {
    let grant = Grant {
        to: caller.national_id("national_id", &input.national_id)?,
        role: input.role.0,
        unit: UnitRef::Id(caller.unit(Some(&input.unit)).await?),
        last_day: input.until,
    };
    let mut member = staff::grant(&caller.0, grant).await?.member;
    let own = units::list(&caller.0, Permission::Administer).await?;
    member.grants.retain(|grant| own.scope.covers(&grant.path));
    ok(&Account::of(&member, &own.tree, &caller.0.app().read()))
}

/// End a right
#[utoipa::path(delete, path = "/rights/{right}", responses((status = NO_CONTENT)))]
pub async fn end_right(caller: Caller, Path(right): Path) -> Answer {
    staff::end_grants(&caller.0, &[id("right", &right)?]).await?;
    done()
}

/// List the latest reviews of rights
#[utoipa::path(get, path = "/reviews", responses((status = OK, body = Vec<Review>)))]
pub async fn list_reviews(caller: Caller) -> Answer {
    let past = staff::past_reviews(&caller.0).await?;
    let tree = units::list(&caller.0, Permission::SeeStaff).await?.tree;
    ok(&past.into_iter().map(|past| Review::of(past, &tree)).collect::<Vec<_>>())
}

/// Record a review of rights
#[utoipa::path(post, path = "/reviews", request_body = NewReview, responses((status = NO_CONTENT)))]
pub async fn record_review(caller: Caller, Body(input): Body<NewReview>) -> Answer {
    let ids = |typed: &[String]| -> Result<Vec<GrantId>> {
        typed.iter().map(|typed| id("right", typed)).collect()
    };
    staff::review(&caller.0, &ids(&input.keep)?, &ids(&input.end)?).await?;
    done()
}

/// List the keys of this API
#[utoipa::path(get, path = "/keys", responses((status = OK, body = Vec<described::Key>)))]
pub async fn list_keys(caller: Caller) -> Answer {
    ok(&api_keys::list(&caller.0).await?)
}

/// End another key of this API
#[utoipa::path(delete, path = "/keys/{key}", responses((status = NO_CONTENT)))]
pub async fn remove_key(caller: Caller, Path(name): Path) -> Answer {
    api_keys::remove(&caller.0, &name).await?;
    done()
}

impl Account {
    fn of(member: &Member, tree: &Tree, conn: &Connection) -> Self {
        let right = |grant: &RoleGrant| Right {
            id: grant.id.to_string(),
            role: Role(grant.role),
            unit: tree.full_name(grant.unit),
            ends_at: grant.ends_at.map(|end| end.to_string()),
            review_due: grant.is_due(conn),
        };
        Self {
            id: member.id.to_string(),
            national_id: member.national_id.to_string(),
            name: member.name.clone(),
            locked: member.is_locked(conn),
            rights: member.grants.iter().map(right).collect(),
        }
    }
}

impl Review {
    fn of(past: PastReview, tree: &Tree) -> Self {
        let PastReview { review, reviewer, holders } = past;
        let verdicts = review.verdicts.iter().zip(holders).map(|(verdict, holder)| Verdict {
            holder,
            role: Role(verdict.role),
            unit: tree.full_name(verdict.unit),
            kept: verdict.is_kept,
        });
        Self {
            at: review.at.to_string(),
            kept: review.kept,
            ended: review.removed,
            verdicts: verdicts.collect(),
            reviewer,
        }
    }
}
