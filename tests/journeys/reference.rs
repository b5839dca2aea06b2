//! The rules of verification in their plainest form, with all history kept and no store.

use cardpass_domain::verification::Reason;
use cardpass_protocol::{Code, CredentialId, Level, Seed, Step};

const MINUTE: i64 = 60_000;

pub struct Phone {
    pub id: CredentialId,
    pub owner: u32,
    pub level: Level,
    pub seed: Seed,
    pub spent: i64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Asked {
    pub at: i64,
    pub party: usize,
    pub person: u32,
    pub code: Option<Code>,
    pub min_level: Option<Level>,
    pub request_id: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Told {
    Accepted { credential: CredentialId, level: Level, number: usize },
    Refused(Reason),
}

pub struct Model {
    pub acceptances: usize,
    phones: Vec<Phone>,
    party_levels: Vec<Level>,
    grace: i64,
    answered: Vec<(Asked, Told)>,
    /// The right and wrong codes since the last refill, oldest first.
    tries: Vec<Try>,
}

/// A code that was accepted, or counted as a wrong guess.
struct Try {
    person: u32,
    party: usize,
    at: i64,
    is_right: bool,
}

impl Try {
    fn of(asked: Asked, is_right: bool) -> Self {
        Self { person: asked.person, party: asked.party, at: asked.at, is_right }
    }
}

impl Model {
    pub fn new(phones: Vec<Phone>, party_levels: impl Iterator<Item = Level>, grace: i64) -> Self {
        let party_levels = party_levels.collect();
        Self { acceptances: 0, phones, party_levels, grace, answered: vec![], tries: vec![] }
    }

    pub fn delete(&mut self, id: CredentialId) {
        self.phones.retain(|phone| phone.id != id);
    }

    pub fn refill(&mut self, person: u32, party: Option<usize>) {
        let is_cleared = |attempt: &Try| {
            attempt.person == person && party.is_none_or(|party| party == attempt.party)
        };
        self.tries.retain(|attempt| !is_cleared(attempt));
    }

    pub fn verify(&mut self, mut asked: Asked) -> Told {
        asked.min_level = asked.min_level.max(Some(self.party_levels[asked.party]));
        if asked.code.is_none() {
            return Told::Refused(Reason::Malformed);
        } else if self.phones.iter().all(|phone| phone.owner != asked.person) {
            return Told::Refused(Reason::NoCredential);
        }
        let is_same = |first: &Asked| Asked { at: asked.at, ..*first } == asked;
        let first = self
            .answered
            .iter()
            .find(|(earlier, _)| is_same(earlier) && asked.at - earlier.at <= MINUTE);
        if asked.request_id.is_some()
            && let Some(&(_, told)) = first
        {
            return self.repeat(told);
        }
        let told = match self.limit_reached(asked) {
            Some(reason) => Told::Refused(reason),
            None => self.check_code(asked),
        };
        self.answered.push((asked, told));
        told
    }

    /// A repeated request gets its first answer, unless the accepted phone has been deleted since.
    fn repeat(&self, told: Told) -> Told {
        if let Told::Accepted { credential, .. } = told
            && self.phones.iter().all(|phone| phone.id != credential)
        {
            return Told::Refused(Reason::NoCredential);
        }
        told
    }

    /// The refusal that earlier wrong codes bring about, if any.
    fn limit_reached(&self, asked: Asked) -> Option<Reason> {
        let mut wrong = Vec::new();
        let mut in_a_row = 0;
        let mut wait = 0;
        let mut until = 0;
        let is_own =
            |attempt: &&Try| attempt.person == asked.person && attempt.party == asked.party;
        for &Try { at, is_right, .. } in self.tries.iter().filter(is_own) {
            if is_right {
                in_a_row = 0;
                wait = 0;
                continue;
            }
            wrong.push(at);
            in_a_row += 1;
            let lately = wrong.iter().filter(|&&earlier| at - earlier < 15 * MINUTE).count();
            if in_a_row >= 5 || lately >= 5 || wait > 0 {
                wait = (wait * 2).clamp(15 * MINUTE, 24 * 60 * MINUTE);
                until = at + wait;
            }
        }
        if wrong.len() >= 50 {
            return Some(Reason::Blocked);
        }
        if asked.at < until {
            let retry_after = ((until - asked.at) as u64).div_ceil(1000);
            return Some(Reason::Throttled { retry_after });
        }
        None
    }

    fn check_code(&mut self, asked: Asked) -> Told {
        let own: Vec<_> =
            self.phones.iter_mut().filter(|phone| phone.owner == asked.person).collect();
        if own.iter().all(|phone| Some(phone.level) < asked.min_level) {
            return Told::Refused(Reason::LevelTooLow);
        }
        let oldest = (asked.at - self.grace) / 30_000;
        let present = asked.at / 30_000;
        let found = own.into_iter().find_map(|phone| {
            let has_this_code = |&step: &i64| Some(phone.seed.code(Step(step))) == asked.code;
            let step = (oldest - 1..=present).find(has_this_code)?;
            Some((step, phone))
        });
        let Some((step, phone)) = found else {
            self.tries.push(Try::of(asked, false));
            return Told::Refused(Reason::WrongCode);
        };
        if Some(phone.level) < asked.min_level {
            Told::Refused(Reason::LevelTooLow)
        } else if step < oldest && step != phone.spent {
            Told::Refused(Reason::Expired)
        } else if step <= phone.spent {
            Told::Refused(Reason::Replayed)
        } else {
            phone.spent = step;
            self.tries.push(Try::of(asked, true));
            self.acceptances += 1;
            Told::Accepted { credential: phone.id, level: phone.level, number: self.acceptances }
        }
    }
}
