//! Time as a value, and the clock that gives it.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;
use std::time::Duration;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, ZonedDateTime};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Where the time comes from. Tests pass one that they can move.
pub trait Clock: Send + Sync {
    /// The present instant.
    fn now(&self) -> Time;
}

/// The operating system's clock.
pub struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Time {
        Time(Timestamp::now().as_millisecond())
    }
}

/// An instant, in milliseconds since 1970. It prints as RFC 3339 in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub struct Time(pub i64);

impl Time {
    /// From whole seconds since 1970.
    pub fn from_seconds(seconds: i64) -> Self {
        Self(seconds.saturating_mul(1000))
    }

    /// How long after `earlier` this is; zero if it is not.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis(self.0.saturating_sub(earlier.0).try_into().unwrap_or(0))
    }

    /// The same time of day, so many calendar months earlier in UTC.
    pub fn months_earlier(self, months: u32) -> Self {
        self.add_months(-i64::from(months)).unwrap_or(Self(i64::MIN))
    }

    /// The same time of day, so many calendar months later in UTC.
    pub fn months_later(self, months: u32) -> Self {
        self.add_months(months.into()).unwrap_or(Self(i64::MAX))
    }

    fn add_months(self, months: i64) -> Option<Self> {
        let now = self.timestamp().to_zoned_datetime(TimeZone::UTC);
        let then = Span::new().try_months(months).and_then(|span| now.checked_add(span));
        then.ok().map(|then| Self(then.timestamp().as_millisecond()))
    }

    /// The day in UTC, as `2026-12-25`.
    pub fn date(self) -> String {
        self.timestamp().strftime("%Y-%m-%d").to_string()
    }

    /// The minute, as `2026-12-25 14:05 UTC`.
    pub fn minute(self) -> String {
        self.timestamp().strftime("%Y-%m-%d %H:%M UTC").to_string()
    }

    fn timestamp(self) -> Timestamp {
        let nearest = if self.0 < 0 { Timestamp::MIN } else { Timestamp::MAX };
        Timestamp::from_millisecond(self.0).unwrap_or(nearest)
    }
}

/// So many times 24 hours.
pub fn days(count: u32) -> Duration {
    Duration::from_hours(24) * count
}

/// The time zone in which people are shown times.
#[derive(Debug, Clone)]
pub struct Zone(TimeZone);

impl Zone {
    /// The instant at which a day is over. A day beyond the calendar's range never ends.
    pub fn end_of(&self, day: Date) -> Time {
        let next = day.tomorrow().and_then(|next| self.0.to_timestamp(next.at(0, 0, 0, 0)));
        Time(next.map_or(i64::MAX, Timestamp::as_millisecond))
    }

    /// The last day of something that ends at this instant.
    pub fn last_day(&self, end: Time) -> Date {
        self.0.to_datetime(Time(end.0.saturating_sub(1)).timestamp()).date()
    }

    /// The hour of the day, from 0 to 23.
    pub fn hour(&self, time: Time) -> i8 {
        self.0.to_datetime(time.timestamp()).hour()
    }

    /// An instant as the clocks of this zone show it.
    pub fn at(&self, time: Time) -> ZonedDateTime {
        time.timestamp().to_zoned_datetime(self.0.clone())
    }

    /// The name of this machine's zone, if it has one.
    pub fn name_of_this_machines() -> Option<String> {
        TimeZone::try_system().ok()?.iana_name().map(str::to_owned)
    }
}

impl FromStr for Zone {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        TimeZone::get(name)
            .map(Self)
            .or(Err("it must be a time zone's name, such as Europe/Zagreb"))
    }
}

fn milliseconds(span: Duration) -> i64 {
    span.as_millis().try_into().unwrap_or(i64::MAX)
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add(milliseconds(span)))
    }
}

impl Sub<Duration> for Time {
    type Output = Self;

    fn sub(self, span: Duration) -> Self {
        Self(self.0.saturating_sub(milliseconds(span)))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3}", self.timestamp())
    }
}

/// The text is no time.
#[derive(Debug, thiserror::Error)]
#[error("write a time as 2026-12-25T14:05:00Z, or a day as 2026-12-25")]
pub struct MalformedTime;

impl FromStr for Time {
    type Err = MalformedTime;

    /// RFC 3339, or a day, which means its first instant in UTC.
    fn from_str(text: &str) -> Result<Self, MalformedTime> {
        let parsed = text.parse::<Timestamp>().or_else(|_| format!("{text}T00:00:00Z").parse());
        parsed.map(|time| Self(time.as_millisecond())).map_err(|_| MalformedTime)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_time_reads_back(ms in 0_i64..200_000_000_000_000) {
            prop_assert_eq!(Time(ms).to_string().parse::<Time>().unwrap(), Time(ms));
            prop_assert_eq!(Time(ms).date().parse::<Time>().unwrap(), Time(ms - ms % 86_400_000));
        }

        #[test]
        fn a_time_without_its_zone_is_refused(text in "20[0-9]{2}-01-1[0-9]T1[0-9]:00(:00)?") {
            prop_assert!(text.parse::<Time>().is_err());
        }
    }
}
