//! The table `outbox`: queuing a mail, and what became of it.

use std::collections::HashMap;
use std::time::Duration;

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, Result, Row, named, row, sql, stored_as_number};
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

use crate::state::Connection;

/// How long a notice is retried.
const NOTICE_LIFETIME: Duration = Duration::from_hours(72);
/// How long a mail that was given up is reported.
const LOSS_REPORTED: Duration = Duration::from_hours(7 * 24);
/// How long the help desk can see what became of a mail.
const TRACE_KEPT: Duration = Duration::from_hours(180 * 24);

/// A plain-text mail. A retry can deliver it twice, so it must be harmless to repeat.
#[derive(Serialize, Deserialize)]
pub struct Mail {
    /// The recipient's address.
    pub to: String,
    /// The subject line.
    pub subject: String,
    /// The text.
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
pub struct MailId(pub(super) i64);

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

/// A mail in the outbox, without its text.
#[derive(Debug, Clone, Serialize)]
pub struct MailStatus {
    /// The id of the Fluent message from which it was written.
    pub what: String,
    /// When it was queued.
    pub queued_at: Time,
    /// What has become of it.
    pub delivery: Delivery,
    /// What went wrong at the last try.
    pub error: Option<String>,
}

/// The mails that were given up in the last 7 days.
#[derive(Debug, Clone)]
pub struct GivenUp {
    /// How many there are, which is at least one.
    pub count: i64,
    /// When the latest was given up.
    pub latest_at: Time,
    /// Why the latest was given up. The text holds no address.
    pub latest_cause: String,
}

/// A mail that is encrypted for its row.
pub(super) struct SealedMail {
    pub id: MailId,
    pub person: i64,
    /// The id of its Fluent message.
    pub what: String,
    pub sealed: Vec<u8>,
}

/// How many mails have not been sent yet.
pub(crate) struct Unsent {
    pub codes: u32,
    pub notices: u32,
}

/// Puts a mail into the outbox. Mails are tried in the order of their `due_at`.
pub(super) async fn insert(
    conn: &mut Connection,
    mail: SealedMail,
    urgency: Urgency,
    due_at: Time,
) -> Result<()> {
    let is_urgent = matches!(urgency, Urgency::Code(_));
    let lifetime = match urgency {
        Urgency::Code(lifetime) => lifetime,
        Urgency::Notice => NOTICE_LIFETIME,
    };
    let insert = sql("INSERT INTO outbox
                          (id, person, urgent, sealed_mail, queued_at, next_try_at, give_up_at, what)
                      VALUES ($1, $2, $3, $4, $5, $6, $7, $8)");
    insert
        .bind(mail.id)
        .bind(mail.person)
        .bind(is_urgent)
        .bind(mail.sealed)
        .bind(conn.now())
        .bind(due_at)
        .bind(conn.now() + lifetime)
        .bind(mail.what)
        .run(conn)
        .await?;
    conn.mail_queued = true;
    Ok(())
}

/// Of the mails that were queued since a time, those that still wait.
pub(crate) async fn unsent_since(conn: &mut Connection, since: Time) -> Result<Unsent> {
    let mut counts = [0; 2];
    for (count, is_urgent) in counts.iter_mut().zip([true, false]) {
        let select = sql("SELECT count(*) FROM outbox
                          WHERE urgent = $1 AND next_try_at IS NOT NULL AND queued_at >= $2");
        *count = select.bind(is_urgent).bind(since).value(conn).await?.unwrap_or_default();
    }
    let [codes, notices] = counts;
    Ok(Unsent { codes, notices })
}

/// Keeps a mail that has become useless from being sent, if it has not been.
pub async fn withdraw(conn: &mut Connection, id: MailId) -> Result<()> {
    let update =
        sql("UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL, error = 'withdrawn'
                      WHERE id = $1 AND next_try_at IS NOT NULL");
    update.bind(id).run(conn).await?;
    Ok(())
}

/// What has become of a mail.
pub async fn delivery(conn: &mut Connection, id: MailId) -> Result<Delivery> {
    Ok(deliveries(conn, vec![id]).await?.remove(&id).unwrap_or(Delivery::Failed))
}

/// What has become of each of these mails that is still in the outbox.
pub async fn deliveries(
    conn: &mut Connection,
    ids: Vec<MailId>,
) -> Result<HashMap<MailId, Delivery>> {
    let select = "SELECT id, sent_at, next_try_at, failures FROM given CROSS JOIN outbox
                  WHERE id = wanted";
    let wanted = BulkRows::new("wanted", ids.into_iter().map(|id| row![id]));
    let rows = wanted.run(select, conn).await?;
    rows.iter().map(|row| Ok((row.get("id")?, read_delivery(row)?))).collect()
}

/// Removes the rows of finished mails that are too old to interest the help desk.
pub async fn purge_old(conn: &mut Connection) -> Result<()> {
    let delete = sql("DELETE FROM outbox WHERE id IN (SELECT id FROM outbox
                      WHERE queued_at < $1 AND next_try_at IS NULL LIMIT 5000)");
    delete.bind(conn.now() - TRACE_KEPT).run(conn).await?;
    Ok(())
}

/// How many mails wait to be sent, and when the oldest of them was queued.
pub async fn backlog(conn: &mut Connection) -> Result<(i64, Option<Time>)> {
    let select = sql("SELECT count(*) AS waiting, min(queued_at) AS oldest FROM outbox
                      WHERE next_try_at IS NOT NULL");
    let Some(row) = select.one(conn).await? else { return Ok((0, None)) };
    Ok((row.get("waiting")?, row.optional("oldest")?))
}

/// The mails of the last 7 days that were refused for good or ran out of time, if there are any.
pub async fn given_up(conn: &mut Connection) -> Result<Option<GivenUp>> {
    let select = sql("SELECT count(*) OVER () AS total, given_up_at, error FROM outbox
                      WHERE given_up_at > $1 AND given_up_at < $2
                      ORDER BY given_up_at DESC LIMIT 1");
    // The upper end leaves out what was written while the clock was far ahead.
    let select = select.bind(conn.now() - LOSS_REPORTED).bind(conn.now() + LOSS_REPORTED);
    let Some(row) = select.one(conn).await? else { return Ok(None) };
    Ok(Some(GivenUp {
        count: row.get("total")?,
        latest_at: row.get("given_up_at")?,
        latest_cause: row.get("error")?,
    }))
}

/// A person's latest mails, newest first, with those that wait for their turn.
pub async fn latest(conn: &mut Connection, person: i64, limit: u32) -> Result<Vec<MailStatus>> {
    let select = sql("SELECT what, queued_at FROM paced_mail WHERE person = $1
                      UNION ALL SELECT 'mail-invitation', invited_at FROM invitation
                      WHERE person = $1 AND is_reminder = 0");
    let mut mails = Vec::new();
    for row in select.bind(person).all(conn).await? {
        let (what, queued_at) = (row.get("what")?, row.get("queued_at")?);
        mails.push(MailStatus { what, queued_at, delivery: Delivery::Queued, error: None });
    }

    let select = sql("SELECT what, queued_at, sent_at, next_try_at, failures, error FROM outbox
                      WHERE person = $1 AND coalesce(error, '') <> 'withdrawn'
                      ORDER BY queued_at DESC, sent_at IS NULL, sent_at DESC LIMIT $2");
    for row in select.bind(person).bind(limit).all(conn).await? {
        mails.push(read_status(&row)?);
    }
    Ok(mails)
}

fn read_status(row: &Row) -> Result<MailStatus> {
    Ok(MailStatus {
        what: row.get("what")?,
        queued_at: row.get("queued_at")?,
        delivery: read_delivery(row)?,
        error: row.optional("error")?,
    })
}

fn read_delivery(row: &Row) -> Result<Delivery> {
    let sent_at: Option<Time> = row.optional("sent_at")?;
    let next_try_at: Option<Time> = row.optional("next_try_at")?;
    let failures: u32 = row.get("failures")?;
    Ok(if sent_at.is_some() {
        Delivery::Sent
    } else if next_try_at.is_none() {
        Delivery::Failed
    } else if failures == 0 {
        Delivery::Queued
    } else {
        Delivery::Delayed
    })
}

/// Binds an encrypted mail to its row and its person.
pub(super) fn associated_data(id: MailId, person: i64) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Mail, row: id.0, person }
}
