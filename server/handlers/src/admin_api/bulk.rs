//! One action on all the people of a unit or source. The query says on whom, and the body how.

use cardpass_admin::operations::bulk::{self, Action, Bulk};
use cardpass_domain::people::invitation::{DEFAULT_REMINDERS, MAX_REMINDERS};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::caller::Caller;
use super::described::BulkReport;
use super::failure::{Answer, ok};
use super::input::{Body, Query};
use super::values::{Restriction, Whole};
use crate::http::to_the_end;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Group {
    /// The id or name of a unit. Those below it are included.
    unit: Option<String>,
    /// Those whom a source lists: `ldap`, or the name of a file's or SCIM source.
    source: Option<String>,
    /// Count, and change nothing.
    dry_run: Option<bool>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ApproveAll {
    /// Also where the data is only the person's own word. An officer must have checked it.
    #[serde(default)]
    self_declared: bool,
    /// Send no mail, as when an invitation follows.
    #[serde(default)]
    without_notice: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RefuseAll {
    /// What each person is told.
    reason: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct InviteAll {
    /// How many weekly reminders follow; by default 2.
    #[schema(value_type = Option<u32>, maximum = 5)]
    reminders: Option<Whole<0, MAX_REMINDERS>>,
    /// Also those who were invited before.
    #[serde(default)]
    again: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct LiftAll {
    what: Restriction,
}

/// File a request for a credential for everybody who has none
#[utoipa::path(post, path = "/bulk/file", params(Group), responses((status = OK, body = BulkReport)))]
pub async fn file_all(caller: Caller, Query(group): Query<Group>) -> Answer {
    apply(caller, group, Action::File).await
}

/// Approve the waiting requests for a credential
#[utoipa::path(post, path = "/bulk/approve", params(Group), request_body = ApproveAll, responses((status = OK, body = BulkReport)))]
pub async fn approve_all(
    caller: Caller,
    Query(group): Query<Group>,
    Body(input): Body<ApproveAll>,
) -> Answer {
    let action = Action::Approve {
        includes_self_declared: input.self_declared,
        with_notice: !input.without_notice,
    };
    apply(caller, group, action).await
}

/// Return the waiting requests for a credential
#[utoipa::path(post, path = "/bulk/return", params(Group), request_body = RefuseAll, responses((status = OK, body = BulkReport)))]
pub async fn return_all(
    caller: Caller,
    Query(group): Query<Group>,
    Body(input): Body<RefuseAll>,
) -> Answer {
    apply(caller, group, Action::Return(input.reason)).await
}

/// Reject the waiting requests for a credential
#[utoipa::path(post, path = "/bulk/reject", params(Group), request_body = RefuseAll, responses((status = OK, body = BulkReport)))]
pub async fn reject_all(
    caller: Caller,
    Query(group): Query<Group>,
    Body(input): Body<RefuseAll>,
) -> Answer {
    apply(caller, group, Action::Reject(input.reason)).await
}

/// Invite the approved people who have no phone
#[utoipa::path(post, path = "/bulk/invite", params(Group), request_body = InviteAll, responses((status = OK, body = BulkReport)))]
pub async fn invite_all(
    caller: Caller,
    Query(group): Query<Group>,
    Body(input): Body<InviteAll>,
) -> Answer {
    let reminders = input.reminders.map_or(DEFAULT_REMINDERS, |count| count.0);
    apply(caller, group, Action::Invite { reminders, is_repeat: input.again }).await
}

/// Lift one kind of restriction
///
/// A suspension for misconduct is left.
#[utoipa::path(post, path = "/bulk/lift", params(Group), request_body = LiftAll, responses((status = OK, body = BulkReport)))]
pub async fn lift_all(
    caller: Caller,
    Query(group): Query<Group>,
    Body(input): Body<LiftAll>,
) -> Answer {
    apply(caller, group, Action::Lift(input.what.0)).await
}

async fn apply(caller: Caller, group: Group, action: Action) -> Answer {
    let filter = caller.group(group.unit.as_deref(), group.source).await?;
    let bulk = Bulk { action, filter, is_dry: group.dry_run.unwrap_or(false), as_of: None };
    ok(&to_the_end(async move { bulk::apply(&caller.0, &bulk).await }).await??)
}
