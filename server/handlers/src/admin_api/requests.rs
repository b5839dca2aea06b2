//! The queue of requests, and decisions on single ones.

use cardpass_admin::operations::requests::{self, Case, Seen, Selection};
use cardpass_domain::requests::decision::Decision;
use cardpass_domain::requests::{Cursor, Kind};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::{IntoParams, ToSchema};

use super::caller::Caller;
use super::described;
use super::failure::{Answer, done, ok};
use super::input::{Body, Path, Query, checked, id};
use super::values::Limit;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct RequestsQuery {
    /// The id or name of a unit. Those below it are included.
    unit: Option<String>,
    /// Of those whom a source lists.
    source: Option<String>,
    /// Those that were decided, the latest first, in place of those that wait, the oldest first.
    decided: Option<bool>,
    /// The `next` of the page before.
    after: Option<String>,
    #[param(value_type = Option<u32>, minimum = 1, maximum = 1000, default = 100)]
    limit: Option<Limit>,
}

#[derive(Serialize, ToSchema)]
pub struct RequestsPage {
    #[schema(value_type = Vec<described::Case>)]
    requests: Vec<Value>,
    /// Send it as `after` for the next page. Null on the last.
    next: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Approval {
    /// The request's `version` as it was read.
    version: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Refusal {
    /// What the person is told.
    reason: String,
    /// The request's `version` as it was read.
    version: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Outcome {
    /// False if it was so already.
    changed: bool,
}

/// List requests
#[utoipa::path(get, path = "/requests", params(RequestsQuery), responses((status = OK, body = RequestsPage)))]
pub async fn list_requests(caller: Caller, Query(query): Query<RequestsQuery>) -> Answer {
    let cursor = |typed: &str| Cursor::parse(typed).ok_or("it must be the next of a page");
    let selection = Selection {
        filter: caller.group(query.unit.as_deref(), query.source).await?,
        is_decided: query.decided.unwrap_or(false),
        after: checked("after", query.after, cursor)?,
    };
    let page = requests::queue(&caller.0, &selection, query.limit.unwrap_or_default().0).await?;
    ok(&RequestsPage {
        requests: page.cases.iter().map(|case| to_json(&caller, case)).collect(),
        next: page.next.map(|next| next.to_string()),
    })
}

/// Show a request
#[utoipa::path(get, path = "/requests/{request}", responses((status = OK, body = described::Case)))]
pub async fn get_request(caller: Caller, Path(request): Path) -> Answer {
    let case = requests::show(&caller.0, id("request", &request)?).await?;
    ok(&to_json(&caller, &case))
}

/// Approve a request
#[utoipa::path(post, path = "/requests/{request}/approve", request_body = Approval, responses((status = NO_CONTENT)))]
pub async fn approve_request(
    caller: Caller,
    Path(request): Path,
    Body(input): Body<Approval>,
) -> Answer {
    decide(&caller, &request, input.version, Decision::Approve).await
}

/// Return a request, for the person to correct
#[utoipa::path(post, path = "/requests/{request}/return", request_body = Refusal, responses((status = NO_CONTENT)))]
pub async fn return_request(
    caller: Caller,
    Path(request): Path,
    Body(input): Body<Refusal>,
) -> Answer {
    decide(&caller, &request, input.version, Decision::Return(&input.reason)).await
}

/// Reject a request
#[utoipa::path(post, path = "/requests/{request}/reject", request_body = Refusal, responses((status = NO_CONTENT)))]
pub async fn reject_request(
    caller: Caller,
    Path(request): Path,
    Body(input): Body<Refusal>,
) -> Answer {
    decide(&caller, &request, input.version, Decision::Reject(&input.reason)).await
}

/// File a request for a credential in a person's name
#[utoipa::path(post, path = "/people/{person}/file", responses((status = OK, body = Outcome)))]
pub async fn file_request(caller: Caller, Path(person): Path) -> Answer {
    ok(&Outcome { changed: requests::file(&caller.0, caller.person(&person).await?).await? })
}

/// Approve a person for a credential
///
/// The request is filed if none waits.
#[utoipa::path(post, path = "/people/{person}/approve", responses((status = OK, body = Outcome)))]
pub async fn approve_person(caller: Caller, Path(person): Path) -> Answer {
    let id = caller.person(&person).await?;
    ok(&Outcome { changed: requests::approve_person(&caller.0, id, "").await? })
}

async fn decide(
    caller: &Caller,
    request: &str,
    version: Option<String>,
    decision: Decision<'_>,
) -> Answer {
    let seen = Seen { id: id("request", request)?, version: &version.unwrap_or_default() };
    requests::decide(&caller.0, seen, decision).await?;
    done()
}

fn to_json(caller: &Caller, case: &Case) -> Value {
    let mut missing = Vec::new();
    if case.request.kind == Kind::Credential {
        missing = case.proposed.missing(caller.0.app().settings());
    }
    let mut json = case.request.to_json();
    json["decided_by"] = json!(case.decided_by);
    json["person"] = case.proposed.to_json();
    json["unit"] = json!(case.unit);
    json["missing"] = json!(missing);
    json["email_is_shared"] = json!(case.is_email_shared);
    json["version"] = json!(case.version);
    json
}
