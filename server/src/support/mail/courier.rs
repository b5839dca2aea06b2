//! Delivery from the outbox by SMTP. Any number of nodes may deliver at once.

use std::time::Duration;

use anyhow::Context;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use lettre::message::header::{ContentType, HeaderName, HeaderValue};
use lettre::message::{Mailbox, Message};
use lettre::{Address, AsyncSmtpTransport, AsyncTransport, Tokio1Executor};

use super::transport::transport;
use super::{Mail, MailId, place};
use crate::support::clock::Time;
use crate::support::settings::Settings;
use crate::support::store::{Row, draw_id, sql};
use crate::support::{Fault, Instance, Result};

/// So many of any kind keep an encoded word's line within 76 characters.
const CHARACTERS_IN_A_WORD: usize = 9;
const SILENT: &str = "the mail server did not answer";
const SEND_TIMEOUT: Duration = Duration::from_secs(20);
/// A mail that a node took is left alone this long, in case that node has died.
const LEASE: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE_FOR_CODES: Duration = Duration::from_secs(10);
const LONGEST_PAUSE: Duration = Duration::from_mins(10);

/// Takes mail to the operator's SMTP server.
pub struct Courier {
    instance: Instance,
    smtp: AsyncSmtpTransport<Tokio1Executor>,
}

/// The setting `smtp` names no server that can be used.
#[derive(Debug, thiserror::Error)]
#[error("the setting smtp cannot be used: {0}")]
pub struct CourierError(String);

struct Due {
    id: MailId,
    person: i64,
    urgent: bool,
    sealed: Vec<u8>,
    queued_at: Time,
    give_up_at: Time,
    failures: u32,
}

enum Failure {
    ForNow(String),
    ForGood(String),
}

impl Courier {
    /// Connects only when there is mail.
    pub fn new(instance: Instance) -> Result<Self, CourierError> {
        let smtp = transport(instance.settings()).map_err(|it| CourierError(format!("{it:#}")))?;
        Ok(Self { instance, smtp })
    }

    /// Connects and logs in to the mail server, and sends a test mail if it is given an address.
    pub async fn test(&self, to: Option<Address>) -> anyhow::Result<()> {
        let Some(to) = to else {
            let answered = tokio::time::timeout(SEND_TIMEOUT, self.smtp.test_connection()).await;
            anyhow::ensure!(answered.context(SILENT)??, SILENT);
            return Ok(());
        };
        let Settings { issuer_name, url, .. } = self.instance.settings();
        let (subject, body) =
            (format!("A test from {issuer_name}"), format!("Mail from {url} arrives.\n"));
        let mail = Mail { to: to.to_string(), subject, body };
        let message = self.compose(mail, (MailId(draw_id()), self.instance.now()))?;
        tokio::time::timeout(SEND_TIMEOUT, self.smtp.send(message)).await.context(SILENT)??;
        Ok(())
    }

    /// Tries the most pressing mail that is due. `false` means that none was.
    pub async fn deliver_next(&self) -> Result<bool> {
        let Some(due) = self.next_due().await? else {
            return Ok(false);
        };
        if self.lease(&due).await? {
            let outcome = self.send(&due).await;
            if outcome.is_err() {
                self.instance.metrics().failures.count("mail");
            }
            self.settle(&due, outcome).await?;
        }
        Ok(true)
    }

    async fn next_due(&self) -> Result<Option<Due>> {
        let mut view = self.instance.read();
        for urgent in [true, false] {
            let select = sql("SELECT id, person, sealed_mail, queued_at, give_up_at, failures
                              FROM outbox WHERE urgent = $1 AND next_try_at <= $2
                              ORDER BY next_try_at LIMIT 1");
            if let Some(row) = select.bind(urgent).bind(view.now()).one(&mut view).await? {
                return Due::read(row, urgent).map(Some);
            }
        }
        Ok(None)
    }

    async fn lease(&self, due: &Due) -> Result<bool> {
        let mut view = self.instance.write().await?;
        let update = sql("UPDATE outbox SET next_try_at = $1 WHERE id = $2 AND next_try_at <= $3");
        let update = update.bind(view.now() + LEASE).bind(due.id).bind(view.now());
        let taken = update.run(&mut view).await? == 1;
        view.commit().await?;
        Ok(taken)
    }

    async fn send(&self, due: &Due) -> Result<(), Failure> {
        if self.instance.now() >= due.give_up_at {
            return Err(Failure::ForGood("it could not be sent in time".into()));
        }
        let mail = match self.instance.vault().unseal_json(place(due.id, due.person), &due.sealed) {
            Err(fault @ Fault::NewerKey) => return Err(Failure::ForNow(fault.to_string())),
            opened => opened.map_err(anyhow::Error::from),
        };
        let message = mail.and_then(|mail| self.compose(mail, (due.id, due.queued_at)));
        let message = message.map_err(|error| Failure::ForGood(error.to_string()))?;
        let sent = tokio::time::timeout(SEND_TIMEOUT, self.smtp.send(message)).await;
        let sent = sent.map_err(|_| Failure::ForNow(SILENT.into()))?;
        sent.map(drop).map_err(|error| match error.status().map(u16::from) {
            // The server's own words may repeat the address, which no log may hold.
            Some(code @ 550..=553) => Failure::ForGood(format!("the mail server answered {code}")),
            Some(code) => Failure::ForNow(format!("the mail server answered {code}")),
            None => Failure::ForNow(error.to_string()),
        })
    }

    fn compose(&self, mail: Mail, (id, at): (MailId, Time)) -> anyhow::Result<Message> {
        let settings = self.instance.settings();
        let Mailbox { name, email } = settings.mail_from.clone();
        let automatic = HeaderName::new_from_ascii_str("Auto-Submitted");
        Ok(Message::builder()
            .message_id(Some(format!("<{:x}@{}>", id.0, email.domain())))
            .date(std::time::UNIX_EPOCH + at.since(Time(0)))
            .from(Mailbox::new(name.or_else(|| Some(settings.issuer_name.clone())), email))
            .to(Mailbox::new(None, mail.to.parse()?))
            .raw_header(subject(mail.subject))
            .raw_header(HeaderValue::new(automatic, "auto-generated".into()))
            .header(ContentType::TEXT_PLAIN)
            .body(mail.body)?)
    }

    async fn settle(&self, due: &Due, outcome: Result<(), Failure>) -> Result<()> {
        let mut view = self.instance.write().await?;
        let update = match outcome {
            Ok(()) => sql("UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL, error = NULL,
                                             sent_at = $1 WHERE id = $2")
            .bind(view.now()),
            Err(Failure::ForGood(error)) => {
                tracing::error!(mail = due.id.0, "a mail was given up: {error}");
                sql("UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL, error = $1
                     WHERE id = $2")
                .bind(error)
            }
            Err(Failure::ForNow(error)) => {
                tracing::warn!(mail = due.id.0, "a mail will be retried: {error}");
                sql("UPDATE outbox SET failures = failures + 1, next_try_at = $1, error = $2
                     WHERE id = $3 AND next_try_at IS NOT NULL")
                .bind(view.now() + due.pause())
                .bind(error)
            }
        };
        update.bind(due.id).run(&mut view).await?;
        view.commit().await
    }
}

impl Due {
    fn read(mut row: Row, urgent: bool) -> Result<Self> {
        Ok(Self {
            id: row.take()?,
            person: row.take()?,
            urgent,
            sealed: row.take()?,
            queued_at: row.take()?,
            give_up_at: row.take()?,
            failures: row.take()?,
        })
    }

    fn pause(&self) -> Duration {
        let longest = if self.urgent { LONGEST_PAUSE_FOR_CODES } else { LONGEST_PAUSE };
        FIRST_PAUSE.saturating_mul(2_u32.saturating_pow(self.failures)).min(longest)
    }
}

/// lettre passes on text that looks like an encoded word (RFC 2047), which a reader would decode.
/// Encoding the whole subject keeps it as it was typed.
fn subject(text: String) -> HeaderValue {
    let name = HeaderName::new_from_ascii_str("Subject");
    if !text.contains("=?") {
        return HeaderValue::new(name, text);
    }
    let characters = Vec::from_iter(text.chars());
    let words = characters
        .chunks(CHARACTERS_IN_A_WORD)
        .map(|part| format!("=?utf-8?b?{}?=", STANDARD.encode(String::from_iter(part))));
    HeaderValue::dangerous_new_pre_encoded(name, text, Vec::from_iter(words).join("\r\n "))
}
