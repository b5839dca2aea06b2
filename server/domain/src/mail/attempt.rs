//! One try to send one mail of the outbox.

use std::sync::Arc;
use std::time::Duration;

use cardpass_store::{InternalError, Result, sql};
use cardpass_system::clock::Time;
use tracing::Instrument;

use super::message;
use super::outbox::{MailId, associated_data};
use super::transport::{SendError, Transport};
use crate::state::{AppState, Connection};

/// How long the mail server has for the first try of a mail.
pub const FIRST_TIMEOUT: Duration = Duration::from_secs(20);
/// A server that was too slow for the first try gets longer.
const LATER_TIMEOUT: Duration = Duration::from_secs(50);
/// Other nodes leave a mail alone this long after one took it. Then they assume that node has died.
const LEASE: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE_FOR_CODES: Duration = Duration::from_secs(10);
const LONGEST_PAUSE: Duration = Duration::from_mins(10);
/// How many due mails are read at once. Only one notice for each person can be under way, so this
/// must be enough to reach past the rest of theirs.
const PAGE: u32 = 128;

/// A mail that is due to be tried.
#[derive(Clone, Copy)]
pub struct Due {
    /// Which mail it is.
    pub id: MailId,
    /// The id of the person whom it is for.
    pub person: i64,
    /// Whether it carries a code, and is not a notice.
    pub is_urgent: bool,
    next_try_at: Time,
}

/// A mail that this node has taken.
pub struct Attempt {
    app: AppState,
    due: Due,
    sealed: Vec<u8>,
    queued_at: Time,
    give_up_at: Time,
    failures: u32,
    last_error: Option<String>,
}

/// What a try says of the mail server.
pub enum Outcome {
    /// It refused the connection for now, perhaps because it has too many.
    TurnedAway,
    /// Anything else, including success.
    Other,
}

enum Failure {
    /// The mail server did not take the mail.
    Server(SendError),
    /// The mail was not offered to the server, and will be tried again.
    ForNow(String),
    /// The mail was not offered to the server, and never will be.
    ForGood(String),
}

impl Due {
    /// The codes or the notices that have been due for longest.
    pub async fn list(conn: &mut Connection, is_urgent: bool) -> Result<Vec<Self>> {
        // A time beyond any pause was written while the clock was ahead.
        let beyond = conn.now() + LONGEST_PAUSE + LEASE;
        let mut due = Vec::new();
        for (from, to) in [(Time(i64::MIN), conn.now()), (beyond, Time(i64::MAX))] {
            let select = sql("SELECT id, person, next_try_at FROM outbox
                              WHERE urgent = $1 AND next_try_at >= $2 AND next_try_at <= $3
                              ORDER BY next_try_at LIMIT $4");
            let select = select.bind(is_urgent).bind(from).bind(to).bind(PAGE);
            for row in select.all(conn).await? {
                due.push(Self {
                    id: row.get("id")?,
                    person: row.get("person")?,
                    is_urgent,
                    next_try_at: row.get("next_try_at")?,
                });
            }
        }
        Ok(due)
    }
}

impl Attempt {
    /// Takes a mail, unless another node has.
    pub async fn lease(app: &AppState, due: Due) -> Result<Option<Self>> {
        let mut conn = app.write().await?;
        let update = sql("UPDATE outbox SET next_try_at = $1 WHERE id = $2 AND next_try_at = $3
                          RETURNING sealed_mail, queued_at, give_up_at, failures, error");
        let update = update.bind(conn.now() + LEASE).bind(due.id).bind(due.next_try_at);
        let taken = update.one(&mut conn).await?;
        conn.commit().await?;
        let Some(row) = taken else { return Ok(None) };
        Ok(Some(Self {
            app: app.clone(),
            due,
            sealed: row.get("sealed_mail")?,
            queued_at: row.get("queued_at")?,
            give_up_at: row.get("give_up_at")?,
            failures: row.get("failures")?,
            last_error: row.optional("error")?,
        }))
    }

    /// Sends the mail, and stores what became of it.
    pub async fn run(self, transport: Arc<Transport>) -> Outcome {
        let span = tracing::info_span!("send_mail", mail = self.due.id.0);
        self.send_and_store(&transport).instrument(span).await
    }

    async fn send_and_store(&self, transport: &Transport) -> Outcome {
        let sent = self.send(transport).await;
        let outcome = match &sent {
            Err(Failure::Server(error)) if error.is_busy() => Outcome::TurnedAway,
            _ => Outcome::Other,
        };
        if sent.is_err() {
            self.app.metrics().failures.count("mail");
        }
        let stored = match sent {
            Ok(()) => self.note_sent().await,
            Err(Failure::Server(error)) if error.is_final() => {
                self.give_up(error.to_string()).await
            }
            Err(Failure::Server(error)) => self.retry_later(error.to_string()).await,
            Err(Failure::ForNow(cause)) => self.retry_later(cause).await,
            Err(Failure::ForGood(cause)) => self.give_up(cause).await,
        };
        if let Err(error) = stored {
            tracing::error!(mail = self.due.id.0, "a mail will be tried once more: {error}");
        }
        outcome
    }

    async fn send(&self, transport: &Transport) -> Result<(), Failure> {
        let Due { id, person, .. } = self.due;
        let now = self.app.now();
        if now >= self.give_up_at && !self.app.doubts_clock() {
            let cause = self.last_error.as_ref().map(|error| format!(": {error}"));
            let cause = cause.unwrap_or_default();
            return Err(Failure::ForGood(format!("it could not be sent in time{cause}")));
        }
        let mail = match self.app.vault().unseal_json(associated_data(id, person), &self.sealed) {
            Ok(mail) => mail,
            Err(error @ InternalError::NewerKey) => return Err(Failure::ForNow(error.to_string())),
            Err(error) => return Err(Failure::ForGood(error.to_string())),
        };
        let message = message::compose(mail, id, self.queued_at.min(now), self.app.settings());
        let message = message.map_err(|error| Failure::ForGood(error.to_string()))?;
        let limit = if self.failures == 0 { FIRST_TIMEOUT } else { LATER_TIMEOUT };
        transport.send(Some(&message), limit).await.map_err(Failure::Server)
    }

    async fn note_sent(&self) -> Result<()> {
        let mut conn = self.app.write().await?;
        let update = sql("UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL, error = NULL,
                                            given_up_at = NULL, sent_at = $1 WHERE id = $2");
        update.bind(conn.now()).bind(self.due.id).run(&mut conn).await?;
        conn.commit().await
    }

    async fn retry_later(&self, cause: String) -> Result<()> {
        tracing::warn!(mail = self.due.id.0, "a mail will be retried: {cause}");
        let longest = if self.due.is_urgent { LONGEST_PAUSE_FOR_CODES } else { LONGEST_PAUSE };
        let pause = FIRST_PAUSE.saturating_mul(2_u32.saturating_pow(self.failures)).min(longest);
        let mut conn = self.app.write().await?;
        let update = sql("UPDATE outbox SET failures = failures + 1, next_try_at = $1, error = $2
                          WHERE id = $3 AND next_try_at IS NOT NULL");
        update.bind(conn.now() + pause).bind(cause).bind(self.due.id).run(&mut conn).await?;
        conn.commit().await
    }

    async fn give_up(&self, cause: String) -> Result<()> {
        tracing::error!(mail = self.due.id.0, "a mail was given up: {cause}");
        let mut conn = self.app.write().await?;
        let update = sql("UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL,
                                            given_up_at = $1, error = $2
                          WHERE id = $3 AND next_try_at IS NOT NULL");
        update.bind(conn.now()).bind(cause).bind(self.due.id).run(&mut conn).await?;
        conn.commit().await
    }
}
