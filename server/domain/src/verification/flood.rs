//! Refusals that change nothing can come without end. The first few of each minute get events of
//! their own, and the rest are recorded as totals.

use std::collections::HashMap;
use std::time::Duration;

use cardpass_system::clock::Time;

use crate::audit::{Event, Kind};
use crate::ids::{PartyId, PersonId};

const PERIOD: Duration = Duration::from_mins(1);
const EVENTS_FOR_EACH: u64 = 10;
/// Past this many kinds in a period, a total no longer names its person.
const MAX_KINDS: usize = 20_000;

type Kinds = HashMap<(PartyId, Option<PersonId>, &'static str), Count>;

/// One node's count of such refusals in the present period.
#[derive(Default)]
pub struct Floods {
    since: Option<Time>,
    counts: Kinds,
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
        let is_full =
            self.counts.len() >= MAX_KINDS && !self.counts.contains_key(&(party, person, reason));
        let count = self.counts.entry((party, person.filter(|_| !is_full), reason)).or_default();
        let is_admitted = !is_full && count.recorded < EVENTS_FOR_EACH;
        *if is_admitted { &mut count.recorded } else { &mut count.left_out } += 1;
        is_admitted
    }

    /// Whether the period has ended.
    pub fn is_due(&self, now: Time) -> bool {
        self.since.is_some_and(|since| now.since(since) >= PERIOD)
    }

    /// The totals of the refusals that got no event.
    pub fn totals(&self) -> Vec<Event> {
        let flooded = self.counts.iter().filter(|(_, count)| count.left_out > 0);
        let totals = flooded.map(|(&(party, person, reason), count)| {
            let event = Event::new(Kind::RefusalsCounted).about(person).with("party", party);
            let event = event.with("reason", reason).with("count", count.left_out);
            event.with("since", self.since.unwrap_or_default())
        });
        totals.collect()
    }
}
