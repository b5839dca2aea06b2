//! Statistics and alerts.

use cardpass_admin::operations::{alerts, statistics};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};

use super::caller::Caller;
use super::described::UnitCounts;
use super::failure::{Answer, ok};
use super::input::Query;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct StatisticsQuery {
    /// The id or name of the highest unit; by default the key's.
    unit: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Alert {
    kind: &'static str,
    /// What has happened, and what to do.
    advice: String,
    at: String,
}

/// Count each unit's people by how far they have come
#[utoipa::path(get, path = "/statistics", params(StatisticsQuery), responses((status = OK, body = Vec<UnitCounts>)))]
pub async fn get_statistics(caller: Caller, Query(query): Query<StatisticsQuery>) -> Answer {
    let lines = statistics::count(&caller.0, caller.unit(query.unit.as_deref()).await?).await?;
    ok(&lines.iter().map(statistics::Line::to_json).collect::<Value>())
}

/// List what has failed where nobody was watching
#[utoipa::path(get, path = "/alerts", responses((status = OK, body = Vec<Alert>)))]
pub async fn list_alerts(caller: Caller) -> Answer {
    let alerts = alerts::list(&caller.0).await?.into_iter().map(|alert| Alert {
        kind: alert.kind.name(),
        advice: alert.advice(),
        at: alert.at.to_string(),
    });
    ok(&alerts.collect::<Vec<_>>())
}
