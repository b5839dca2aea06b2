//! Whether a node should get traffic.

use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_store::named;
use tokio::time::timeout;

/// Phones run 2 seconds behind, so a node that is further off would refuse correct codes.
pub(super) const MAX_SKEW: Duration = Duration::from_secs(2);
const PROBE_TIMEOUT: Duration = Duration::from_secs(3);

named! {
    /// Why a node should get no traffic.
    pub enum NotReady {
        /// The database does not answer.
        DatabaseUnavailable = "database_unavailable",
        /// The database takes no writes, as a standby does not.
        DatabaseReadOnly = "database_read_only",
        /// A commit has failed, and another try fails too.
        CommitsFail = "commits_fail",
        /// The node's clock differs too much from the database's.
        ClockOff = "clock_off",
        /// The node has missed a key rotation.
        KeyUnknown = "key_unknown",
    }
}

/// What keeps this process from giving correct verdicts now, if anything.
pub async fn why_not_ready(app: &AppState) -> Option<NotReady> {
    let before = app.now();
    let Ok(Ok(probe)) = timeout(PROBE_TIMEOUT, app.store().probe()).await else {
        return Some(NotReady::DatabaseUnavailable);
    };
    let tolerated = before - MAX_SKEW..=app.now() + MAX_SKEW;
    if !probe.takes_writes {
        Some(NotReady::DatabaseReadOnly)
    } else if app.has_failed_commit() && !can_commit(app).await {
        Some(NotReady::CommitsFail)
    } else if app.vault().is_behind() {
        Some(NotReady::KeyUnknown)
    } else if probe.clock.is_some_and(|time| !tolerated.contains(&time)) {
        Some(NotReady::ClockOff)
    } else {
        None
    }
}

async fn can_commit(app: &AppState) -> bool {
    matches!(timeout(PROBE_TIMEOUT, app.try_commit()).await, Ok(Ok(())))
}
