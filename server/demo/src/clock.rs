//! One clock for the server and the phones, which can be moved.

use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use cardpass_protocol::Step;
use cardpass_system::clock::{Clock, SystemClock, Time};

/// From this far into a step, a phone shows its code.
const SHOWN_AFTER: Duration = Duration::from_secs(3);

/// The system's time with an offset, or a time that stands still until it is moved.
pub struct MovableClock {
    runs: bool,
    /// The offset from the system's time if it runs, and otherwise the time itself.
    ms: AtomicI64,
}

impl MovableClock {
    /// Runs with the system's clock.
    pub fn running() -> Self {
        Self { runs: true, ms: AtomicI64::new(0) }
    }

    /// Stands still, early in the next 30-second step.
    pub fn stopped() -> Self {
        let clock = Self { runs: false, ms: AtomicI64::new(SystemClock.now().0) };
        clock.next_step();
        clock
    }

    /// Jumps to an instant.
    pub fn set(&self, time: Time) {
        self.ms.fetch_add(time.0 - self.now().0, Ordering::SeqCst);
    }

    /// Jumps ahead.
    pub fn advance(&self, span: Duration) {
        self.set(self.now() + span);
    }

    /// Jumps to early in the next 30-second step.
    pub fn next_step(&self) {
        let now = self.now();
        self.set(Time(now.0 + Step::ms_left(now.0)) + SHOWN_AFTER);
    }
}

impl Clock for MovableClock {
    fn now(&self) -> Time {
        let base = if self.runs { SystemClock.now().0 } else { 0 };
        Time(base + self.ms.load(Ordering::SeqCst))
    }
}

impl cardpass_core::Clock for MovableClock {
    fn now_ms(&self) -> i64 {
        Clock::now(self).0
    }
}
