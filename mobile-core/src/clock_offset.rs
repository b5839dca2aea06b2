//! The issuer's time, as the phone estimates it from its wall clock and its uptime.

use serde::{Deserialize, Serialize};

use crate::platform::Moment;

/// The wall clock and the uptime may drift apart by this much, plus one part in `DRIFT_DIVISOR` of
/// the elapsed time, without anybody having set the clock. Within that the wall clock is trusted,
/// since networks keep it right.
const TOLERANCE_MS: u64 = 2000;
const DRIFT_DIVISOR: u64 = 10_000;

/// An offset of this age is stored again. The allowance for drift grows with its age, and would
/// hide a small change of the clock.
const STALE_MS: i64 = 3_600_000;

/// An answer that took longer than this is too imprecise to replace a plausible offset.
pub const SLOW_ANSWER_MS: i64 = 2000;

/// An offset is plausible if it is no further than this from what a slow answer allows.
const PLAUSIBLE_MS: u64 = 10_000;

/// The difference between the issuer's clock and the phone's.
#[derive(Clone, Serialize, Deserialize)]
pub struct ClockOffset {
    /// The issuer's time minus the phone's.
    ms: i64,
    /// When `ms` was computed.
    at: Moment,
    /// Whether an issuer's answer has confirmed it since the phone booted. If not, the clock may
    /// have been wrong at `at`, as after a flat battery.
    is_checked: bool,
}

impl ClockOffset {
    /// The offset of a clock that is assumed to be right.
    pub fn zero(at: Moment) -> Self {
        Self { ms: 0, at, is_checked: false }
    }

    /// The offset after an answer with the issuer's time. In doubt it assumes the earlier time, so
    /// that no code is shown before the issuer accepts it.
    pub fn with_answer(&self, issuer_ms: i64, sent: &Moment, arrived: Moment) -> Self {
        let round_trip_ms = elapsed_ms(sent, &arrived);
        let estimated_ms = self.issuer_ms(&arrived);
        let bounded_ms = estimated_ms.clamp(issuer_ms, issuer_ms.saturating_add(round_trip_ms));
        let was_slow = round_trip_ms > SLOW_ANSWER_MS;
        let is_plausible = estimated_ms.abs_diff(bounded_ms) <= PLAUSIBLE_MS;
        let now_ms = if was_slow && is_plausible { bounded_ms } else { issuer_ms };
        Self { ms: now_ms.saturating_sub(arrived.unix_ms), at: arrived, is_checked: true }
    }

    /// The offset that holds at `now`. Once that is stored, a change of the clock is still
    /// compensated after a reboot, when the uptime no longer reveals it.
    pub fn updated_to(&self, now: Moment) -> Self {
        let is_same_boot = uptime_between(&self.at, &now).is_some();
        let ms = self.issuer_ms(&now).saturating_sub(now.unix_ms);
        Self { ms, at: now, is_checked: self.is_checked && is_same_boot }
    }

    /// The issuer's time at `now`, in milliseconds since 1970.
    pub fn issuer_ms(&self, now: &Moment) -> i64 {
        now.unix_ms.saturating_add(self.ms).saturating_sub(self.clock_jump_to_undo(now))
    }

    /// Whether [`ClockOffset::updated_to`] would give anything worth storing.
    pub fn is_outdated(&self, now: &Moment) -> bool {
        let is_stale = uptime_between(&self.at, now).is_none_or(|ms| ms > STALE_MS);
        (now.uptime.is_some() && is_stale) || self.clock_jump_to_undo(now) != 0
    }

    /// How far the wall clock has jumped since `at`, or 0 if the jump needs no compensation.
    ///
    /// It needs one if it corrects the error that the offset already makes up for, or if it moves
    /// away from a time that the issuer has confirmed.
    fn clock_jump_to_undo(&self, now: &Moment) -> i64 {
        let Some(uptime_ms) = uptime_between(&self.at, now) else { return 0 };
        let wall_clock_ms = now.unix_ms.saturating_sub(self.at.unix_ms);
        let jump_ms = wall_clock_ms.saturating_sub(uptime_ms);
        let jump_size_ms = jump_ms.unsigned_abs();
        let drift_ms = uptime_ms.unsigned_abs() / DRIFT_DIVISOR;

        let moves_towards_issuer = self.ms.abs_diff(jump_ms) < self.ms.unsigned_abs();
        let corrects_clock = jump_size_ms > TOLERANCE_MS && moves_towards_issuer;
        let leaves_confirmed_time = self.is_checked && jump_size_ms > TOLERANCE_MS + drift_ms;
        if corrects_clock || leaves_confirmed_time { jump_ms } else { 0 }
    }
}

/// The time between two readings, by the uptime if both are of one boot. It is never negative.
pub fn elapsed_ms(earlier: &Moment, later: &Moment) -> i64 {
    match uptime_between(earlier, later) {
        Some(ms) => ms,
        None => later.unix_ms.saturating_sub(earlier.unix_ms).saturating_abs(),
    }
}

/// `None` if the platform has no uptime, or if the phone has rebooted between the readings.
fn uptime_between(earlier: &Moment, later: &Moment) -> Option<i64> {
    let earlier = earlier.uptime.as_ref()?;
    let later = later.uptime.as_ref()?;
    if earlier.boot != later.boot {
        return None;
    }
    later.ms.checked_sub(earlier.ms).filter(|&ms| ms >= 0)
}
