//! Which node syncs by itself, and when.

use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

/// How long a node that fell silent during a sync keeps the others from one.
const LEASE: Duration = Duration::from_hours(2);

/// A node's right to sync now.
#[must_use]
pub struct Turn(Time);

/// Gives one node a turn, once in each period.
pub async fn take(app: &AppState, period: Duration) -> Result<Option<Turn>> {
    let mut conn = app.write().await?;
    let now = conn.now();
    // The last condition is for a clock that was set back.
    let update = sql(
        "UPDATE directory_sync SET begun_at = $1, is_running = 1
                      WHERE begun_at <= $2 AND (is_running = 0 OR begun_at <= $3) OR begun_at > $4",
    );
    let update = update.bind(now).bind(now - period).bind(now - LEASE).bind(now + LEASE);
    let is_taken = update.run(&mut conn).await? == 1;
    conn.commit().await?;
    Ok(is_taken.then_some(Turn(now)))
}

impl Turn {
    /// Lets the next period's turn be taken.
    pub async fn end(self, app: &AppState) -> Result<()> {
        let mut conn = app.write().await?;
        let update = sql("UPDATE directory_sync SET is_running = 0 WHERE begun_at = $1");
        update.bind(self.0).run(&mut conn).await?;
        conn.commit().await
    }
}
