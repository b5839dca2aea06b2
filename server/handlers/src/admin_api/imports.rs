//! Importing a file of people.

use axum::body::{self, Bytes, HttpBody};
use cardpass_admin::operations::import::{self, FileImport, Imported, RunOptions};
use cardpass_admin::provisioning::file::{ColumnOption, Options};
use serde::Deserialize;
use serde_json::json;
use tokio::time::timeout;
use utoipa::{IntoParams, ToSchema};

use super::caller::Caller;
use super::described::ImportReport;
use super::failure::{Answer, Result, ok};
use super::input::{Query, checked};
use super::values::{DateOrder, Limit, Whole};
use crate::buffers::BodyError;
use crate::file_import::{Outcome, Turn, UPLOAD_TIMEOUT};
use crate::http::to_the_end;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct ImportQuery {
    /// The id or name of the unit within which the file's people and units lie.
    unit: Option<String>,
    /// Keeps this list's affiliations apart from those of other files.
    source: Option<String>,
    /// The file lists all of the source's people: close those who are missing.
    complete: Option<bool>,
    /// File a request for a credential for each person who has none.
    file_requests: Option<bool>,
    /// Show the changes, and make none.
    dry_run: Option<bool>,
    /// How many of a dry run's changes to pass over.
    #[param(value_type = Option<u32>, maximum = 200_000)]
    skip: Option<Whole<0, 200_000>>,
    /// How many of them to list.
    #[param(value_type = Option<u32>, minimum = 1, maximum = 1000, default = 100)]
    limit: Option<Limit>,
    /// In place of the setting `max_closed_percent`. It counts only for an administrator's key.
    #[param(value_type = Option<u32>, maximum = 100)]
    max_closed: Option<Whole<0, 100>>,
    /// How to read 01/02/1985; by default as the rest of its column.
    date_order: Option<DateOrder>,
    /// Of a CSV file, such as `windows-1250`; by default it is detected.
    encoding: Option<String>,
    /// The sheet to read, where several hold data.
    sheet: Option<String>,
    /// What columns hold, each as `TITLE=FIELD` on a line of its own.
    columns: Option<String>,
}

/// A CSV or XLSX file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it is only described")]
pub struct PeopleFile(Vec<u8>);

/// Import a file of people
///
/// If any row is wrong, nothing is stored, and the failure lists the problems.
#[utoipa::path(
    post,
    path = "/imports",
    params(ImportQuery),
    request_body(content = inline(PeopleFile), content_type = "application/octet-stream"),
    responses((status = OK, body = ImportReport))
)]
pub async fn import_people(
    caller: Caller,
    Query(query): Query<ImportQuery>,
    body: body::Body,
) -> Answer {
    let is_dry = query.dry_run.unwrap_or(false);
    let wanted = FileImport {
        source: query.source.as_deref(),
        unit: caller.unit(query.unit.as_deref()).await?,
        is_complete: query.complete.unwrap_or(false),
        confirms_email: false,
        options: RunOptions {
            confirmed: None,
            is_dry,
            files_requests: query.file_requests.unwrap_or(false),
            max_closed_percent: query.max_closed.map(|percent| percent.0),
            skipped_differences: query.skip.map_or(0, |count| count.0 as usize),
            max_differences: query.limit.unwrap_or_default().0 as usize,
        },
    };
    let import = import::prepare(&caller.0, wanted).await?;
    let options = Options {
        date_order: query.date_order.map(|order| order.0),
        encoding: query.encoding,
        sheet: query.sheet,
        columns: checked("columns", query.columns, ColumnOption::each_line)?.unwrap_or_default(),
    };

    let app = caller.0.app().clone();
    let file = receive(body, (app.settings().people.max_upload_mib as usize) << 20).await?;
    let turn = Turn::take().await?;
    let Outcome { imported, notes } =
        to_the_end(async move { turn.import(&app, &import, file, options).await }).await?;
    let Imported { report, differences } = imported?;
    let mut json = json!(report);
    json["dry_run"] = json!(is_dry);
    json["notes"] = json!(notes);
    json["changes"] = json!(differences);
    ok(&json)
}

async fn receive(body: body::Body, limit: usize) -> Result<Bytes> {
    if body.size_hint().lower() > limit as u64 {
        return Err(BodyError::TooLong(limit).into());
    }
    let is_length_stated = body.size_hint().exact().is_some();
    match timeout(UPLOAD_TIMEOUT, body::to_bytes(body, limit)).await {
        Ok(Ok(file)) => Ok(file),
        Ok(Err(_)) if is_length_stated => Err(BodyError::Unreadable.into()),
        Ok(Err(_)) => Err(BodyError::TooLong(limit).into()),
        Err(_elapsed) => Err(BodyError::TooSlow(UPLOAD_TIMEOUT.as_secs() as u32).into()),
    }
}
