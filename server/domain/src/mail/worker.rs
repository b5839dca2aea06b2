//! Delivery from the outbox, many mails side by side. Any number of nodes may deliver at once.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cardpass_store::{Result, generate_id};
use lettre::Address;
use tokio::task::{self, JoinError, JoinSet};

use super::attempt::{Attempt, Due, FIRST_TIMEOUT, Outcome};
use super::transport::{SendError, Transport};
use super::{Mail, MailId, message};
use crate::config::IssuerSettings;
use crate::state::AppState;

/// The most connections of a node to the mail server.
const AT_ONCE: usize = 32;
/// The rest are kept free for codes.
const NOTICES_AT_ONCE: usize = 8;
/// How long a node keeps to fewer connections after the mail server has turned one away.
const NARROWED_FOR: Duration = Duration::from_mins(1);

/// Takes mail to the operator's SMTP server. Dropping it cuts off the mails under way.
pub struct MailWorker {
    app: AppState,
    transport: Arc<Transport>,
    attempts: JoinSet<Outcome>,
    under_way: HashMap<task::Id, Due>,
    narrowed: Option<Narrowed>,
}

/// How many connections the mail server had taken when it last turned one away.
struct Narrowed {
    connections: usize,
    at: Instant,
}

/// The setting `smtp` names no server that can be used.
#[derive(Debug, thiserror::Error)]
#[error("the setting smtp cannot be used: {0}")]
pub struct WorkerError(String);

impl MailWorker {
    /// Connects only when there is mail.
    pub fn new(app: AppState) -> Result<Self, WorkerError> {
        let transport = Transport::new(app.settings());
        let transport = Arc::new(transport.map_err(|error| WorkerError(format!("{error:#}")))?);
        let (attempts, under_way) = Default::default();
        Ok(Self { app, transport, attempts, under_way, narrowed: None })
    }

    /// Connects and logs in to the mail server, and sends a test mail if it is given an address.
    pub async fn test(&self, to: Option<Address>) -> anyhow::Result<()> {
        let settings = self.app.settings();
        let IssuerSettings { issuer_name, url, .. } = &settings.issuer;
        let compose = |to: Address| {
            let subject = format!("A test from {issuer_name}");
            let body = format!("Mail from {url} arrives.\n");
            let mail = Mail { to: to.to_string(), subject, body };
            message::compose(mail, MailId(generate_id()), self.app.now(), settings)
        };
        let message = to.map(compose).transpose()?;
        self.transport.send(message.as_ref(), FIRST_TIMEOUT).await.map_err(SendError::in_full)
    }

    /// Begins to send as many of the mails that are due as there is room for, codes first.
    pub async fn start_due(&mut self) -> Result<()> {
        while let Some(ended) = self.attempts.try_join_next_with_id() {
            self.note_end(ended);
        }
        for is_urgent in [true, false] {
            if !self.has_room(is_urgent) {
                break;
            }
            for due in Due::list(&mut self.app.read(), is_urgent).await? {
                if self.may_start(&due)
                    && let Some(attempt) = Attempt::lease(&self.app, due).await?
                {
                    let task = self.attempts.spawn(attempt.run(self.transport.clone()));
                    self.under_way.insert(task.id(), due);
                }
            }
        }
        Ok(())
    }

    /// Returns once a try has ended, or this process has queued new mail.
    pub async fn wait(&mut self) {
        tokio::select! {
            Some(ended) = self.attempts.join_next_with_id() => self.note_end(ended),
            () = self.app.mail_queued() => {}
        }
    }

    /// Waits for the mails under way.
    pub async fn finish(mut self) {
        while self.attempts.join_next().await.is_some() {}
    }

    fn has_room(&self, is_urgent: bool) -> bool {
        let narrowed = self.narrowed.as_ref().filter(|last| last.at.elapsed() < NARROWED_FOR);
        let notices = self.under_way.values().filter(|mail| !mail.is_urgent).count();
        self.under_way.len() < narrowed.map_or(AT_ONCE, |last| last.connections)
            && (is_urgent || notices < NOTICES_AT_ONCE)
    }

    /// One person's notices go one after another. So they keep their order, and a slow mailbox
    /// takes up one connection.
    fn may_start(&self, due: &Due) -> bool {
        let is_in_the_way = |other: &Due| {
            other.id == due.id || (other.person == due.person && !other.is_urgent && !due.is_urgent)
        };
        self.has_room(due.is_urgent) && !self.under_way.values().any(is_in_the_way)
    }

    fn note_end(&mut self, ended: Result<(task::Id, Outcome), JoinError>) {
        let task = ended.as_ref().map_or_else(JoinError::id, |(task, _)| *task);
        self.under_way.remove(&task);
        if matches!(ended, Ok((_, Outcome::TurnedAway))) && !self.under_way.is_empty() {
            let connections = self.under_way.len();
            self.narrowed = Some(Narrowed { connections, at: Instant::now() });
        }
    }
}
