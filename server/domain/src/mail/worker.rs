//! Delivery from the outbox, many mails side by side. Any number of nodes may deliver at once.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cardpass_store::{Result, generate_id};
use lettre::Address;
use tokio::task::{self, JoinError, JoinSet};

use super::attempt::{Attempt, Due, FIRST_TIMEOUT, Outcome};
use super::message;
use super::outbox::{Mail, MailId};
use super::transport::{SendError, Transport};
use crate::config::IssuerSettings;
use crate::state::AppState;

/// The most connections of a node to the mail server.
const MAX_CONNECTIONS: usize = 32;
/// How many of them notices may take. The rest are kept free for codes.
const MAX_NOTICE_CONNECTIONS: usize = 8;
/// How long a node keeps to fewer connections after the mail server has turned one away.
const THROTTLED_FOR: Duration = Duration::from_mins(1);

/// Takes mail to the operator's SMTP server. Dropping it cuts off the mails under way.
pub struct MailWorker {
    app: AppState,
    transport: Arc<Transport>,
    attempts: JoinSet<Outcome>,
    under_way: HashMap<task::Id, Due>,
    throttle: Option<Throttle>,
}

/// How many connections the mail server had taken when it last turned one away.
struct Throttle {
    connections: usize,
    at: Instant,
}

/// The setting `smtp` names no server that can be used.
#[derive(Debug, thiserror::Error)]
#[error("the setting smtp cannot be used: {0}")]
pub struct WorkerError(String);

impl MailWorker {
    /// A worker for the installation's mail server. It connects only when there is mail.
    pub fn new(app: AppState) -> Result<Self, WorkerError> {
        let transport = Transport::new(app.settings());
        let transport = transport.map_err(|error| WorkerError(format!("{error:#}")))?;
        Ok(Self {
            app,
            transport: Arc::new(transport),
            attempts: JoinSet::new(),
            under_way: HashMap::new(),
            throttle: None,
        })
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

    /// Begins to send the mails that are due, codes first, for as long as connections are free.
    pub async fn start_due(&mut self) -> Result<()> {
        while let Some(ended) = self.attempts.try_join_next_with_id() {
            self.note_end(ended);
        }
        for is_urgent in [true, false] {
            if !self.has_free_connection(is_urgent) {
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

    fn has_free_connection(&self, is_urgent: bool) -> bool {
        let throttle = self.throttle.as_ref().filter(|last| last.at.elapsed() < THROTTLED_FOR);
        let limit = throttle.map_or(MAX_CONNECTIONS, |throttle| throttle.connections);
        let notices = self.under_way.values().filter(|mail| !mail.is_urgent).count();
        self.under_way.len() < limit && (is_urgent || notices < MAX_NOTICE_CONNECTIONS)
    }

    /// One person's notices go one after another. So they keep their order, and a slow mailbox
    /// takes up one connection.
    fn may_start(&self, due: &Due) -> bool {
        let is_in_the_way = |other: &Due| {
            other.id == due.id || (other.person == due.person && !other.is_urgent && !due.is_urgent)
        };
        self.has_free_connection(due.is_urgent) && !self.under_way.values().any(is_in_the_way)
    }

    fn note_end(&mut self, ended: Result<(task::Id, Outcome), JoinError>) {
        let task = match &ended {
            Ok((task, _)) => *task,
            Err(error) => error.id(),
        };
        self.under_way.remove(&task);
        if matches!(ended, Ok((_, Outcome::TurnedAway))) && !self.under_way.is_empty() {
            let connections = self.under_way.len();
            self.throttle = Some(Throttle { connections, at: Instant::now() });
        }
    }
}
