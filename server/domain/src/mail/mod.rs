//! Mail. It is queued in the transaction that causes it, and delivered after the commit.

mod access_token;
mod attempt;
mod message;
mod outbox;
mod queue;
mod reply;
mod transport;
mod worker;

pub(crate) use outbox::unsent_since;
pub use outbox::{
    Delivery, GivenUp, Mail, MailId, MailStatus, Urgency, backlog, deliveries, delivery, given_up,
    latest, purge_old, withdraw,
};
pub use queue::queue;
pub(crate) use queue::{paced_backlog, release_oldest, withdraw_paced};
pub use worker::{MailWorker, WorkerError};
