//! A party can cause any number of refusals that change nothing. The first few of each minute get
//! audit events of their own, and the rest are recorded as totals.

use std::collections::HashMap;
use std::time::Duration;

use cardpass_system::clock::Time;

use crate::audit::{Event, Kind};
use crate::ids::{PartyId, PersonId};

const PERIOD: Duration = Duration::from_mins(1);
const EVENTS_FOR_EACH: u64 = 10;
/// Past this many kinds in a period, a total no longer names its person.
const MAX_KINDS: usize = 20_000;

/// Refusals that agree in all of this are of one kind, and are counted together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Refusal {
    party: PartyId,
    person: Option<PersonId>,
    reason: &'static str,
}

/// One node's count of such refusals in the present period.
#[derive(Default)]
pub struct Floods {
    since: Option<Time>,
    counts: HashMap<Refusal, Count>,
}

#[derive(Default)]
struct Count {
    recorded: u64,
    left_out: u64,
}

impl Floods {
    /// Counts a refusal, and says whether it gets an event of its own.
    pub(super) fn admit(
        &mut self,
        party: PartyId,
        person: Option<PersonId>,
        reason: &'static str,
        at: Time,
    ) -> bool {
        self.since.get_or_insert(at);
        let refusal = Refusal { party, person, reason };
        if self.counts.len() >= MAX_KINDS && !self.counts.contains_key(&refusal) {
            self.counts.entry(Refusal { person: None, ..refusal }).or_default().left_out += 1;
            return false;
        }
        let count = self.counts.entry(refusal).or_default();
        if count.recorded >= EVENTS_FOR_EACH {
            count.left_out += 1;
            return false;
        }
        count.recorded += 1;
        true
    }

    /// Whether the period has ended.
    pub fn is_due(&self, now: Time) -> bool {
        self.since.is_some_and(|since| now.since(since) >= PERIOD)
    }

    /// The totals of the refusals that got no event.
    pub fn totals(&self) -> Vec<Event> {
        let flooded = self.counts.iter().filter(|(_, count)| count.left_out > 0);
        let totals = flooded.map(|(&Refusal { party, person, reason }, count)| {
            let event = Event::new(Kind::RefusalsCounted).about(person).with("party", party);
            let event = event.with("reason", reason).with("count", count.left_out);
            event.with("since", self.since.unwrap_or_default())
        });
        totals.collect()
    }
}
