//! A server's clock, which does not follow a leap of the system's until it is told to.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::clock::{Clock, Time};
use crate::mutex::locked;

/// A smaller step, such as a correction or a paused virtual machine makes, is followed at once.
const MAX_STEP: Duration = Duration::from_mins(30);

/// The system's time. After a leap it counts on from before, by the monotonic clock.
pub struct SteadyClock {
    system: Arc<dyn Clock>,
    state: Mutex<State>,
}

/// The system's clock is far from where it should be.
#[derive(Debug, Clone, Copy)]
pub struct Leap {
    /// What it shows.
    pub to: Time,
    /// For how long it has been off.
    pub lasted: Duration,
}

struct State {
    /// The last time that was believed, and when.
    time: Time,
    at: Instant,
    leapt_at: Option<Instant>,
}

impl SteadyClock {
    /// Begins at the system's time.
    pub fn new(system: Arc<dyn Clock>) -> Self {
        Self { state: Mutex::new(State::at(system.now())), system }
    }

    /// The leap that it is not following, if there is one.
    pub fn leap(&self) -> Option<Leap> {
        self.now();
        let leapt_at = locked(&self.state).leapt_at?;
        Some(Leap { to: self.system.now(), lasted: leapt_at.elapsed() })
    }

    /// Accepts a leap, and counts on from the system's new time.
    pub fn follow(&self, leap: Leap) {
        *locked(&self.state) = State::at(leap.to);
    }
}

impl State {
    fn at(time: Time) -> Self {
        Self { time, at: Instant::now(), leapt_at: None }
    }
}

impl Clock for SteadyClock {
    fn now(&self) -> Time {
        let mut state = locked(&self.state);
        let expected = state.time + state.at.elapsed();
        let shown = self.system.now();
        if (expected - MAX_STEP..=expected + MAX_STEP).contains(&shown) {
            *state = State::at(shown);
            return shown;
        }
        state.leapt_at.get_or_insert_with(Instant::now);
        expected
    }
}
