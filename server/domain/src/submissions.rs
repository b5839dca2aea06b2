//! The forms that browsers have sent, each with its answer, so that a repeat gets the first answer
//! on any node.

use std::time::Duration;

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{Result, Row, sql};
use cardpass_system::digest::Digest;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::state::{AppState, Connection};

/// An answer may show personal data, so it lasts no longer than an idle session.
const KEPT: Duration = Duration::from_mins(15);

/// What has become of a form that was sent before.
pub enum Progress<T> {
    /// The first request is still at work.
    Running,
    /// It got this answer.
    Answered(T),
}

/// Claims a submission, and says whether this request is the first to bring it.
pub async fn claim(app: &AppState, submission: Digest) -> Result<bool> {
    let mut conn = app.write().await?;
    let insert = sql("INSERT INTO submission (digest, expires_at) VALUES ($1, $2)
                      ON CONFLICT (digest) DO UPDATE
                      SET expires_at = $2, sealed_answer = NULL, result_of = NULL
                      WHERE submission.expires_at <= $3");
    let insert = insert.bind(submission).bind(conn.now() + KEPT).bind(conn.now());
    let is_first = insert.run(&mut conn).await? == 1;
    conn.commit().await?;
    Ok(is_first)
}

/// Gives up a claim, so that a repeat is handled anew.
pub async fn release(app: &AppState, submission: Digest) -> Result<()> {
    let mut conn = app.write().await?;
    sql("DELETE FROM submission WHERE digest = $1").bind(submission).run(&mut conn).await?;
    conn.commit().await
}

/// A form that was answered, and the one that its answer leads to.
#[derive(Clone, Copy)]
pub struct Step {
    /// The answer becomes this form's latest result.
    pub form: Digest,
    /// This form begins anew, so an earlier result of it no longer counts.
    pub next_form: Option<Digest>,
}

/// Stores a submission's answer.
pub async fn answer(
    app: &AppState,
    submission: Digest,
    Step { form, next_form }: Step,
    answer: &impl Serialize,
) -> Result<()> {
    let mut conn = app.write().await?;
    let sealed = conn.vault().seal_json(associated_data(submission), answer);
    let replace = sql("UPDATE submission SET result_of = NULL WHERE result_of IN ($1, $2)");
    replace.bind(form).bind(next_form.unwrap_or(form)).run(&mut conn).await?;
    let update = sql("UPDATE submission SET sealed_answer = $2, result_of = $3, expires_at = $4
                      WHERE digest = $1");
    update.bind(submission).bind(sealed).bind(form).bind(conn.now() + KEPT).run(&mut conn).await?;
    conn.commit().await
}

/// How far a submission has come. `None` if nobody has claimed it.
pub async fn progress<T: DeserializeOwned>(
    conn: &mut Connection,
    submission: Digest,
) -> Result<Option<Progress<T>>> {
    let select =
        sql("SELECT digest, sealed_answer FROM submission WHERE digest = $1 AND expires_at > $2");
    let Some(row) = select.bind(submission).bind(conn.now()).one(conn).await? else {
        return Ok(None);
    };
    Ok(Some(read_answer(conn, &row)?.map_or(Progress::Running, Progress::Answered)))
}

/// The answer to the latest submission of a form.
pub async fn latest_result<T: DeserializeOwned>(
    conn: &mut Connection,
    form: Digest,
) -> Result<Option<T>> {
    let select = sql("SELECT digest, sealed_answer FROM submission
                      WHERE result_of = $1 AND expires_at > $2 ORDER BY expires_at DESC LIMIT 1");
    match select.bind(form).bind(conn.now()).one(conn).await? {
        Some(row) => read_answer(conn, &row),
        None => Ok(None),
    }
}

fn read_answer<T: DeserializeOwned>(conn: &Connection, row: &Row) -> Result<Option<T>> {
    let associated = associated_data(row.get("digest")?);
    let sealed: Option<Vec<u8>> = row.optional("sealed_answer")?;
    sealed.map(|sealed| conn.vault().unseal_json(associated, &sealed)).transpose()
}

fn associated_data(submission: Digest) -> AssociatedData {
    let first_bytes = std::array::from_fn(|index| submission[index]);
    let row = i64::from_be_bytes(first_bytes);
    AssociatedData { label: ColumnLabel::FormAnswer, row, person: 0 }
}
