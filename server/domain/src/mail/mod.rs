//! The outbox. Mail is queued in the transaction that causes it, and delivered after the commit.

mod attempt;
mod message;
mod reply;
mod transport;
mod worker;

use std::collections::HashMap;
use std::time::Duration;

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, Result, Row, generate_id, named, row, sql, stored_as_number};
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

pub use worker::{MailWorker, WorkerError};

use crate::state::Connection;

/// How long a notice is retried.
const NOTICE_LIFETIME: Duration = Duration::from_hours(72);
/// How long a mail that was given up is reported.
const LOSS_REPORTED: Duration = Duration::from_hours(7 * 24);
/// How long the help desk can see what became of a mail.
const TRACE_KEPT: Duration = Duration::from_hours(180 * 24);

/// A plain-text mail. A retry can deliver it twice, so it must be harmless to repeat.
#[derive(Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Mail {
    pub to: String,
    pub subject: String,
    pub body: String,
}

/// How soon a mail must arrive.
#[derive(Debug, Clone, Copy)]
pub enum Urgency {
    /// Somebody waits for it: it goes first, and is useless after this long.
    Code(Duration),
    /// It is retried for three days.
    Notice,
}

/// Names a mail in the outbox.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct MailId(i64);

stored_as_number!(MailId);

named! {
    /// What has become of a mail.
    pub enum Delivery {
        /// The first try has not ended.
        Queued = "queued",
        /// A try failed, and more will follow.
        Delayed = "delayed",
        /// The mail server took it.
        Sent = "sent",
        /// It was refused for good, withdrawn, or retried for too long.
        Failed = "failed",
    }
}

/// A mail in the outbox, without its words.
#[derive(Debug, Clone, Serialize)]
#[allow(missing_docs)]
pub struct Posting {
    /// The id of its message.
    pub what: String,
    pub queued_at: Time,
    pub delivery: Delivery,
    /// What went wrong at the last try.
    pub error: Option<String>,
}

/// The mails that were given up in the last 7 days.
#[derive(Debug, Clone)]
pub struct GivenUp {
    /// At least one.
    pub count: i64,
    /// When the latest was given up.
    pub latest_at: Time,
    /// Why. It holds no address.
    pub latest_cause: String,
}

/// Puts a mail for the person with this id into the outbox. `what` is the id of its message.
pub async fn queue(
    conn: &mut Connection,
    person: i64,
    what: &str,
    mail: &Mail,
    urgency: Urgency,
) -> Result<MailId> {
    let id = MailId(generate_id());
    let (urgent, lifetime) = match urgency {
        Urgency::Code(lifetime) => (true, lifetime),
        Urgency::Notice => (false, NOTICE_LIFETIME),
    };
    sql("INSERT INTO outbox (id, person, urgent, sealed_mail, queued_at, next_try_at, give_up_at, what)
         VALUES ($1, $2, $3, $4, $5, $5, $6, $7)")
    .bind(id)
    .bind(person)
    .bind(urgent)
    .bind(conn.vault().seal_json(associated_data(id, person), mail))
    .bind(conn.now())
    .bind(conn.now() + lifetime)
.bind(what)
    .run(conn)
    .await?;
    conn.mail_queued = true;
    Ok(id)
}

/// Keeps a mail that has become useless from being sent, if it has not been.
pub async fn withdraw(conn: &mut Connection, id: MailId) -> Result<()> {
    let update =
        sql("UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL, error = 'withdrawn'
                      WHERE id = $1 AND next_try_at IS NOT NULL");
    update.bind(id).run(conn).await.map(drop)
}

/// What has become of a mail.
pub async fn delivery(conn: &mut Connection, id: MailId) -> Result<Delivery> {
    Ok(deliveries(conn, vec![id]).await?.remove(&id).unwrap_or(Delivery::Failed))
}

/// The same for those of these mails that the outbox still knows.
pub async fn deliveries(
    conn: &mut Connection,
    ids: Vec<MailId>,
) -> Result<HashMap<MailId, Delivery>> {
    let select = "SELECT id, sent_at, next_try_at, failures FROM given CROSS JOIN outbox
                  WHERE id = wanted";
    let rows =
        BulkRows::new("wanted", ids.into_iter().map(|id| row![id])).run(select, conn).await?;
    rows.into_iter().map(|mut row| Ok((row.take()?, delivery_in(&mut row)?))).collect()
}

/// Removes the traces of mails that are too old to explain anything.
pub async fn purge_old(conn: &mut Connection) -> Result<()> {
    let delete = sql("DELETE FROM outbox WHERE id IN (SELECT id FROM outbox
                      WHERE queued_at < $1 AND next_try_at IS NULL LIMIT 5000)");
    delete.bind(conn.now() - TRACE_KEPT).run(conn).await.map(drop)
}

/// How many mails wait, and since when the oldest does.
pub async fn backlog(conn: &mut Connection) -> Result<(i64, Option<Time>)> {
    let select = sql("SELECT count(*), min(queued_at) FROM outbox WHERE next_try_at IS NOT NULL");
    select.one(conn).await?.map_or(Ok((0, None)), |mut row| Ok((row.take()?, row.maybe()?)))
}

/// The mails of the last 7 days that were refused for good or ran out of time, if there are any.
pub async fn given_up(conn: &mut Connection) -> Result<Option<GivenUp>> {
    let select = sql("SELECT count(*) OVER (), given_up_at, error FROM outbox
                      WHERE given_up_at > $1 AND given_up_at < $2
                      ORDER BY given_up_at DESC LIMIT 1");
    // The upper end leaves out what was written while the clock was far ahead.
    let select = select.bind(conn.now() - LOSS_REPORTED).bind(conn.now() + LOSS_REPORTED);
    let Some(mut row) = select.one(conn).await? else { return Ok(None) };
    Ok(Some(GivenUp { count: row.take()?, latest_at: row.take()?, latest_cause: row.take()? }))
}

/// A person's latest mails, newest first.
pub async fn latest(conn: &mut Connection, person: i64, limit: u32) -> Result<Vec<Posting>> {
    let select = sql("SELECT what, queued_at, sent_at, next_try_at, failures, error FROM outbox
                      WHERE person = $1 AND coalesce(error, '') <> 'withdrawn'
                      ORDER BY queued_at DESC, sent_at IS NULL, sent_at DESC LIMIT $2");
    let read = |mut row: Row| {
        let (what, queued_at) = (row.take()?, row.take()?);
        Ok(Posting { what, queued_at, delivery: delivery_in(&mut row)?, error: row.maybe()? })
    };
    select.bind(person).bind(limit).all(conn).await?.into_iter().map(read).collect()
}

fn delivery_in(row: &mut Row) -> Result<Delivery> {
    Ok(match (row.maybe::<i64>()?, row.maybe::<i64>()?, row.take::<u32>()?) {
        (Some(_), _, _) => Delivery::Sent,
        (None, None, _) => Delivery::Failed,
        (None, Some(_), 0) => Delivery::Queued,
        (None, Some(_), _) => Delivery::Delayed,
    })
}

fn associated_data(id: MailId, person: i64) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Mail, row: id.0, person }
}
