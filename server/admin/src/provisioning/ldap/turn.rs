//! Which node syncs by itself, and when.

use std::time::Duration;

use cardpass_domain::Instance;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

/// How long a node that fell silent during a sync keeps the others from one.
const LEASE: Duration = Duration::from_hours(2);

/// A node's right to sync now.
#[must_use]
pub struct Turn(Time);

/// Gives one node a turn, once in each period.
pub async fn take(instance: &Instance, period: Duration) -> Result<Option<Turn>> {
    let mut view = instance.write().await?;
    let now = view.now();
    // The last condition is for a clock that was set back.
    let update = sql(
        "UPDATE directory_sync SET begun_at = $1, is_running = 1
                      WHERE begun_at <= $2 AND (is_running = 0 OR begun_at <= $3) OR begun_at > $4",
    );
    let update = update.bind(now).bind(now - period).bind(now - LEASE).bind(now + LEASE);
    let is_taken = update.run(&mut view).await? == 1;
    view.commit().await?;
    Ok(is_taken.then_some(Turn(now)))
}

impl Turn {
    /// Lets the next period's turn be taken.
    pub async fn end(self, instance: &Instance) -> Result<()> {
        let mut view = instance.write().await?;
        let update = sql("UPDATE directory_sync SET is_running = 0 WHERE begun_at = $1");
        update.bind(self.0).run(&mut view).await?;
        view.commit().await
    }
}
