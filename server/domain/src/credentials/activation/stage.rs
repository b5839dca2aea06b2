//! How far an activation has come, for the page that waits for its next step.

use std::collections::HashMap;

use cardpass_store::{BulkRows, Result, named, row};
use cardpass_system::clock::Time;

use crate::ids::ActivationId;
use crate::long_poll::Awaited;
use crate::mail::{self, Delivery, MailId};
use crate::state::Connection;

named! {
    /// It changes when the activation's page would. The first four say how its mail stands.
    pub enum Stage {
        Queued = "queued",
        Delayed = "delayed",
        Sent = "sent",
        Failed = "failed",
        Offered = "offered",
        Expired = "expired",
        Further = "further",
    }
}

/// That an activation leaves the stage which its page shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct NextStage {
    pub activation: ActivationId,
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
    for mut row in rows {
        let id: ActivationId = row.take()?;
        let state: String = row.take()?;
        let has_expired = row.maybe::<Time>()?.is_some_and(|end| end <= conn.now());
        let stage = match row.maybe::<MailId>()? {
            _ if has_expired => Stage::Expired,
            Some(mail) => {
                mailed.insert(mail, id);
                Stage::Failed
            }
            None if state == "offered" => Stage::Offered,
            None => Stage::Further,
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
        stages.extend(mailed.get(&mail).map(|&id| (id, stage)));
    }
    Ok(stages)
}
