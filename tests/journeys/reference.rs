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
    /// Each code that was right or wrong since its last refill: person, party, time, and which.
    tries: Vec<(u32, usize, i64, bool)>,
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
        self.tries
            .retain(|attempt| attempt.0 != person || party.is_some_and(|party| party != attempt.1));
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
        match first.filter(|_| asked.request_id.is_some()).map(|(_, told)| *told) {
            Some(Told::Accepted { credential, .. })
                if self.phones.iter().all(|phone| phone.id != credential) =>
            {
                Told::Refused(Reason::NoCredential)
            }
            Some(told) => told,
            None => {
                let told = self.bar(asked).map_or_else(|| self.look(asked), Told::Refused);
                self.answered.push((asked, told));
                told
            }
        }
    }

    fn bar(&self, asked: Asked) -> Option<Reason> {
        let mut wrong = Vec::new();
        let mut in_a_row = 0;
        let mut wait = 0;
        let mut until = 0;
        for &(.., at, is_right) in self
            .tries
            .iter()
            .filter(|attempt| (attempt.0, attempt.1) == (asked.person, asked.party))
        {
            if is_right {
                (in_a_row, wait) = (0, 0);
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
        let retry_after = || ((until - asked.at) as u64).div_ceil(1000);
        (asked.at < until).then(|| Reason::Throttled { retry_after: retry_after() })
    }

    fn look(&mut self, asked: Asked) -> Told {
        let own: Vec<_> =
            self.phones.iter_mut().filter(|phone| phone.owner == asked.person).collect();
        if own.iter().all(|phone| Some(phone.level) < asked.min_level) {
            return Told::Refused(Reason::LevelTooLow);
        }
        let oldest = (asked.at - self.grace) / 30_000;
        let present = asked.at / 30_000;
        let found = own.into_iter().find_map(|phone| {
            let is_its = |&step: &i64| Some(phone.seed.code(Step(step))) == asked.code;
            Some(((oldest - 1..=present).find(is_its)?, phone))
        });
        let Some((step, phone)) = found else {
            self.tries.push((asked.person, asked.party, asked.at, false));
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
            self.tries.push((asked.person, asked.party, asked.at, true));
            self.acceptances += 1;
            Told::Accepted { credential: phone.id, level: phone.level, number: self.acceptances }
        }
    }
}
