//! When a job runs next.

use std::time::Duration;

use cardpass_system::clock::Time;
use tokio_util::sync::CancellationToken;

/// Waits, and says whether the job should go on.
pub(super) async fn pause(length: Duration, stop: &CancellationToken) -> bool {
    stop.run_until_cancelled(tokio::time::sleep(length)).await.is_some()
}

/// When a job is due, by the installation's clock.
pub(super) struct Schedule {
    period: Duration,
    last: Time,
}

impl Schedule {
    /// A schedule that is first due one period after `from`.
    pub fn every(period: Duration, from: Time) -> Self {
        Self { period, last: from }
    }

    /// True once a period. A clock that is set back delays the job by one period at most.
    pub fn is_due(&mut self, now: Time) -> bool {
        let is_due = now.since(self.last) >= self.period;
        if is_due || now < self.last {
            self.last = now;
        }
        is_due
    }
}
