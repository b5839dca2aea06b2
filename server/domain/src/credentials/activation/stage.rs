//! How far an activation has come, for the page that waits for its next step.

use std::collections::HashMap;

use cardpass_store::{BulkRows, Result, named, row};
use cardpass_system::clock::Time;

use crate::ids::ActivationId;
use crate::long_poll::Awaited;
use crate::mail::{self, Delivery, MailId};
use crate::state::Connection;

named! {
    /// What an activation's page shows. The page is reloaded when the stage changes.
    pub enum Stage {
        /// The mail with the code waits to be sent.
        Queued = "queued",
        /// Sending the mail has failed, and will be tried again.
        Delayed = "delayed",
        /// The mail has been sent.
        Sent = "sent",
        /// The mail could not be sent.
        Failed = "failed",
        /// The QR code waits for a phone.
        Offered = "offered",
        /// The present step has run out.
        Expired = "expired",
        /// A phone has claimed the QR code, or the activation has ended.
        Further = "further",
    }
}

/// What a page's long poll waits for: a stage other than the one that it shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct NextStage {
    /// The page's activation.
    pub activation: ActivationId,
    /// The stage that the page shows.
    pub shown: Stage,
}

impl Awaited for NextStage {
    async fn happened(conn: &mut Connection, all: &[Self]) -> Result<Vec<Self>> {
        let stages = stages(conn, all.iter().map(|next| next.activation).collect()).await?;
        let has_moved = |next: &&Self| stages.get(&next.activation) != Some(&next.shown);
        Ok(all.iter().filter(has_moved).copied().collect())
    }
}

/// An activation's stage.
pub async fn stage(conn: &mut Connection, id: ActivationId) -> Result<Stage> {
    Ok(stages(conn, vec![id]).await?.remove(&id).unwrap_or(Stage::Further))
}

async fn stages(
    conn: &mut Connection,
    ids: Vec<ActivationId>,
) -> Result<HashMap<ActivationId, Stage>> {
    let select = "SELECT id, state, expires_at, mail FROM given CROSS JOIN activation
                  WHERE id = wanted";
    let rows =
        BulkRows::new("wanted", ids.into_iter().map(|id| row![id])).run(select, conn).await?;
    let mut stages = HashMap::new();
    let mut mailed = HashMap::new();
    for row in rows {
        let id: ActivationId = row.get("id")?;
        let state: String = row.get("state")?;
        let expires_at: Option<Time> = row.optional("expires_at")?;
        let mail: Option<MailId> = row.optional("mail")?;
        let stage = if expires_at.is_some_and(|end| end <= conn.now()) {
            Stage::Expired
        } else if let Some(mail) = mail {
            mailed.insert(mail, id);
            // The loop below corrects this for each mail that the outbox knows.
            Stage::Failed
        } else if state == "offered" {
            Stage::Offered
        } else {
            Stage::Further
        };
        stages.insert(id, stage);
    }
    for (mail, delivery) in mail::deliveries(conn, mailed.keys().copied().collect()).await? {
        let stage = match delivery {
            Delivery::Queued => Stage::Queued,
            Delivery::Delayed => Stage::Delayed,
            Delivery::Sent => Stage::Sent,
            Delivery::Failed => Stage::Failed,
        };
        if let Some(&id) = mailed.get(&mail) {
            stages.insert(id, stage);
        }
    }
    Ok(stages)
}
