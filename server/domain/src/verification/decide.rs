//! The decision on one code: a pure function of the request and the person's state.

use std::time::Duration;

use cardpass_protocol::{Code, Step};

use super::request::Request;
use super::verdict::Reason;
use super::wrong_codes::{Account, Consequences};
use crate::credentials::seed::Usable;

/// What a code comes to. `phone` is an index into the person's phones.
pub enum Decision {
    /// The phone has spent a step.
    Accepted { phone: usize },
    /// A guess was counted.
    Wrong(Consequences),
    /// The phone's last code came again at another party, which its holder should hear, once.
    ReplayedElsewhere { phone: usize },
    /// Nothing changed.
    Refused(Reason),
}

/// A phone and a step whose code is the typed one, but cannot be accepted.
struct RefusedMatch {
    reason: Reason,
    phone: usize,
    step: Step,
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
    if let Some(reason) = guesses.restriction(request.party.id, request.at) {
        return Decision::Refused(reason);
    }
    let least_level = request.least_level();
    if phones.iter().all(|phone| phone.level < least_level) {
        return Decision::Refused(Reason::LevelTooLow);
    }

    let current = Step::at(request.at.0);
    let oldest = Step::at((request.at - grace).0);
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
                phone.last_step = step;
                phone.watched_party = Some(request.party.id);
                guesses.count_right(request.party.id);
                return Decision::Accepted { phone: place };
            };
            // Two phones or two steps can share a code by chance, so the search goes on.
            refusal.get_or_insert(RefusedMatch { reason, phone: place, step });
        }
    }
    let Some(RefusedMatch { reason, phone, step }) = refusal else {
        return Decision::Wrong(guesses.count_wrong(request.party.id, request.at));
    };
    let matched = &mut phones[phone];
    let is_last_code = reason == Reason::Replayed && step == matched.last_step;
    if is_last_code && matched.watched_party.is_some_and(|first| first != request.party.id) {
        matched.watched_party = None;
        return Decision::ReplayedElsewhere { phone };
    }
    Decision::Refused(reason)
}
