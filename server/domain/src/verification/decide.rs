//! The decision on one code: a pure function of the request and the person's state.

use std::time::Duration;

use cardpass_protocol::{Code, Step};

use super::guesses::{Account, Consequences};
use super::{Reason, Request};
use crate::credentials::seed::Usable;

pub enum Decision {
    /// The phone at this place has spent a step.
    Accepted { phone: usize },
    /// A guess was counted.
    Wrong(Consequences),
    /// The phone's last code came again at another party, which its holder should hear, once.
    ReplayedElsewhere { phone: usize },
    /// Nothing changed.
    Refused(Reason),
}

/// Decides, and updates `phones` and `guesses` to match.
pub fn decide(
    request: &Request,
    code: Code,
    grace: Duration,
    phones: &mut [Usable],
    guesses: &mut Account,
) -> Decision {
    if phones.is_empty() {
        return Decision::Refused(Reason::NoCredential);
    }
    if let Some(reason) = guesses.bar(request.party.id, request.at) {
        return Decision::Refused(reason);
    }
    let least_level = request.least_level();
    if phones.iter().all(|phone| phone.level < least_level) {
        return Decision::Refused(Reason::LevelTooLow);
    }

    let (current, oldest) = (Step::at(request.at.0), Step::at((request.at - grace).0));
    let mut refusal = None;
    for step in (oldest.previous().0..=current.0).rev().map(Step) {
        for (place, phone) in phones.iter_mut().enumerate() {
            if phone.seed.code(step) != code {
                continue;
            }
            let reason = if phone.level < least_level {
                Reason::LevelTooLow
            } else if step == phone.last_step || (step < phone.last_step && step >= oldest) {
                Reason::Replayed
            } else if step < oldest {
                Reason::Expired
            } else {
                (phone.last_step, phone.watched_party) = (step, Some(request.party.id));
                guesses.count_right(request.party.id);
                return Decision::Accepted { phone: place };
            };
            // Two phones or two steps can share a code by chance, so the search goes on.
            refusal.get_or_insert((reason, place, step));
        }
    }
    match refusal {
        Some((Reason::Replayed, phone, step))
            if step == phones[phone].last_step
                && phones[phone].watched_party.is_some_and(|first| first != request.party.id) =>
        {
            phones[phone].watched_party = None;
            Decision::ReplayedElsewhere { phone }
        }
        Some((reason, ..)) => Decision::Refused(reason),
        None => Decision::Wrong(guesses.count_wrong(request.party.id, request.at)),
    }
}
