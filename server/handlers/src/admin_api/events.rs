//! Following the audit log from a cursor.

use cardpass_admin::operations::log;
use cardpass_domain::audit::search::{Cursor, Filter};
use cardpass_domain::audit::{Entry, Kind};
use cardpass_domain::ids::PersonId;
use cardpass_protocol::text::line;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::caller::Caller;
use super::described;
use super::failure::{Answer, Failure, Result, ok};
use super::input::{Query, checked};
use super::values::Limit;

const MAX_ACTOR: usize = 200;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct EventsQuery {
    /// The `next` of the page before. Without it, the log is read from its start.
    #[param(minimum = 0)]
    after: Option<i64>,
    /// The national id, user name or `audit_id` of the person whom they concern.
    person: Option<String>,
    /// Who caused them, such as `staff:ID` or `key:NAME`.
    actor: Option<String>,
    /// The id of a relying party.
    party: Option<String>,
    /// Such as `record_viewed`.
    kind: Option<String>,
    /// From this time on, in RFC 3339.
    since: Option<String>,
    /// Before this time.
    until: Option<String>,
    /// Include personal details, such as names and client addresses.
    details: Option<bool>,
    #[param(value_type = Option<u32>, minimum = 1, maximum = 1000, default = 100)]
    limit: Option<Limit>,
}

#[derive(Serialize, ToSchema)]
pub struct EventsPage {
    #[schema(value_type = Vec<described::Event>)]
    events: Vec<Entry>,
    /// Send it as `after`, now or later. No event is missed or comes twice.
    next: i64,
    /// Whether the log goes on after `next`. With a filter, a page can be empty before its end.
    has_more: bool,
}

/// List events, oldest first
///
/// A key for a unit gets only the events about its people.
#[utoipa::path(get, path = "/events", params(EventsQuery), responses((status = OK, body = EventsPage)))]
pub async fn list_events(caller: Caller, Query(query): Query<EventsQuery>) -> Answer {
    let after = query.after.unwrap_or(0);
    if after < 0 {
        return Err(Failure::malformed("after must not be negative"));
    }
    let kind = |typed: &str| Kind::named(typed).ok_or("there is no such kind of event");
    let filter = Filter {
        person: concerned(&caller, query.person).await?,
        actor: checked("actor", query.actor, |typed| line(typed, MAX_ACTOR).map(str::to_owned))?,
        party: checked("party", query.party, |typed| typed.parse().or(Err("it is no id")))?,
        kind: checked("kind", query.kind, kind)?,
        since: checked("since", query.since, str::parse)?,
        until: checked("until", query.until, str::parse)?,
    };
    let limit = query.limit.unwrap_or_default().0;
    let found = log::search(&caller.0, &filter, Cursor::After(after), limit).await?;
    let mut events = found.entries;
    if query.details != Some(true) {
        for event in &mut events {
            event.details = None;
        }
    }
    ok(&EventsPage { events, next: found.next.id(), has_more: found.has_more })
}

/// An erased person is still known by their id.
async fn concerned(caller: &Caller, typed: Option<String>) -> Result<Option<PersonId>> {
    let Some(typed) = typed else { return Ok(None) };
    caller.person(&typed).await.or_else(|failure| typed.parse().or(Err(failure))).map(Some)
}
