//! One transaction for many requests: lock the people, read, decide in order, write, commit.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use cardpass_store::Result;
use tracing::Instrument;

use super::decide::{Decision, decide};
use super::refusal_floods::Floods;
use super::repeated_requests::{self, Answer, Tag};
use super::request::Request;
use super::verdict::{Reason, Verdict};
use super::wrong_codes::{self, Account, Consequences};
use crate::audit::restorable::CodeAccepted;
use crate::audit::{Actor, Change, Event, Kind, LockedPeople, provisional_id, resolve_id};
use crate::credentials::seed::{self, Usable};
use crate::diagnosis::{self, Cause};
use crate::i18n::Argument;
use crate::ids::PersonId;
use crate::people;
use crate::people::affiliation::{self, Affiliation};
use crate::state::AppState;

/// Decides requests as if they had come one by one, and returns their verdicts once all that
/// follows from them is on disk. After an error, no verdict may be given.
pub async fn decide_batch(
    app: &AppState,
    requests: &[Request],
    floods: &mut Floods,
) -> Result<Vec<Verdict>> {
    let span = tracing::info_span!("verification_batch", requests = requests.len());
    run(app, requests, floods).instrument(span).await
}

async fn run(app: &AppState, requests: &[Request], floods: &mut Floods) -> Result<Vec<Verdict>> {
    let mut change = Change::begin(app, Actor::System).await?;
    let handles: Vec<_> = requests.iter().map(|request| &request.person).collect();
    let people = people::resolve(&mut change, &handles).await?;
    let mut cases = Vec::with_capacity(requests.len());
    for (request, named) in requests.iter().zip(people) {
        let person = request.party.knows(named);
        let tag = match (person, request.code) {
            (Some(person), Some(code)) => repeated_requests::tag(&change, request, person, code),
            _ => None,
        };
        let unknown_to_party = named.map(|named| named.person).filter(|_| person.is_none());
        cases.push(Case { request, person, unknown_to_party, tag });
    }

    let mut batch = Batch::load(change, &cases, floods).await?;
    let mut verdicts = Vec::with_capacity(cases.len());
    for case in &cases {
        verdicts.push(batch.settle(case).await?);
    }
    batch.commit(verdicts).await
}

/// A request, with the person whom it names and the tag by which a repeat of it is known.
struct Case<'a> {
    request: &'a Request,
    person: Option<PersonId>,
    /// Whoever has chosen the name as their user name, if the party takes no such names.
    unknown_to_party: Option<PersonId>,
    tag: Option<Tag>,
}

struct Batch<'a> {
    change: Change,
    locked: LockedPeople,
    floods: &'a mut Floods,
    phones: HashMap<PersonId, Vec<Usable>>,
    /// For the other people, why none of their phones works.
    without_phones: HashMap<PersonId, Cause>,
    /// Loaded only for people at a party that requires an affiliation.
    affiliations: HashMap<PersonId, Vec<Affiliation>>,
    guesses: HashMap<PersonId, Account>,
    answers: HashMap<Tag, Answer>,
    /// Each as its holder, and its index among their `phones`.
    changed_phones: BTreeSet<(PersonId, usize)>,
    new_answers: Vec<(Tag, Answer)>,
}

impl<'a> Batch<'a> {
    async fn load(mut change: Change, cases: &[Case<'_>], floods: &'a mut Floods) -> Result<Self> {
        let tags: Vec<_> =
            cases.iter().filter_map(|case| Some((case.tag?, case.request.at))).collect();
        let mut need_affiliation: Vec<PersonId> = cases
            .iter()
            .filter(|case| !case.request.party.rules.affiliations.is_empty())
            .filter_map(|case| case.person)
            .collect();
        need_affiliation.sort_unstable();
        need_affiliation.dedup();

        let people: Vec<PersonId> = cases.iter().filter_map(|case| case.person).collect();
        let locked = change.lock_people(people).await?;
        let phones = seed::load_locked(&mut change, &locked).await?;
        let others = locked.ids().iter().copied().filter(|person| !phones.contains_key(person));
        let others: Vec<PersonId> = others.collect();
        Ok(Self {
            without_phones: diagnosis::without_phones(&mut change, others).await?,
            phones,
            affiliations: affiliation::of_all(&mut change, &need_affiliation).await?,
            guesses: wrong_codes::load(&mut change, locked.ids()).await?,
            answers: repeated_requests::load(&mut change, &tags).await?,
            change,
            locked,
            floods,
            changed_phones: BTreeSet::new(),
            new_answers: Vec::new(),
        })
    }

    /// Decides one request. Until the commit, the `event` of a new acceptance is [`provisional_id`].
    async fn settle(&mut self, case: &Case<'_>) -> Result<Verdict> {
        let Some(code) = case.request.code else {
            return Ok(self.refuse(case, Reason::Malformed));
        };
        let Some(person) = case.person else { return Ok(self.refuse_unknown(case)) };
        if let Some(&cause) = self.without_phones.get(&person) {
            return Ok(self.refuse_for(case, cause));
        }
        let theirs = self.affiliations.get(&person).map_or(&[][..], Vec::as_slice);
        if !case.request.party.rules.admits_person(theirs, case.request.at) {
            return Ok(self.refuse_for(case, Cause::NotAdmitted));
        }
        if let Some(verdict) = self.repeat(case, person) {
            return Ok(verdict);
        }

        let grace = Duration::from_secs(self.change.settings().credentials.grace_seconds.into());
        let phones = self.phones.entry(person).or_default();
        let guesses = self.guesses.entry(person).or_default();
        let decision = decide(case.request, code, grace, phones, guesses);
        let verdict = self.act_on(decision, case, person).await?;
        if let Some(tag) = case.tag {
            let answer = Answer { at: case.request.at, verdict };
            self.answers.insert(tag, answer);
            self.new_answers.push((tag, answer));
        }
        Ok(verdict)
    }

    /// The original answer, if this is a repeat. An acceptance is not repeated once its phone has
    /// stopped working.
    fn repeat(&mut self, case: &Case<'_>, person: PersonId) -> Option<Verdict> {
        let answer =
            *self.answers.get(&case.tag?).filter(|answer| answer.is_kept_at(case.request.at))?;
        if let Verdict::Accepted { credential, .. } = answer.verdict
            && self.phones.get(&person).into_iter().flatten().all(|phone| phone.id != credential)
        {
            return Some(self.refuse(case, Reason::NoCredential));
        }
        if self.floods.admit(case.request.party.id, case.person, "repeat", case.request.at) {
            self.change.record(case.event(Kind::AnswerRepeated).with("first_at", answer.at));
        }
        Some(answer.verdict)
    }

    async fn act_on(
        &mut self,
        decision: Decision,
        case: &Case<'_>,
        person: PersonId,
    ) -> Result<Verdict> {
        Ok(match decision {
            Decision::Refused(reason) => self.refuse(case, reason),
            Decision::Accepted { phone } => {
                self.changed_phones.insert((person, phone));
                let phone = &mut self.phones.entry(person).or_default()[phone];
                let accepted = CodeAccepted {
                    person,
                    credential: phone.id,
                    level: phone.level,
                    step: phone.last_step.0,
                };
                let event = case.attribute(accepted.into());
                let event = provisional_id(self.change.record(event.after(phone.last_use)));
                phone.last_use = Some(event);
                Verdict::Accepted { credential: phone.id, level: phone.level, event }
            }
            Decision::ReplayedElsewhere { phone } => {
                self.changed_phones.insert((person, phone));
                self.change.record(case.refusal(Reason::Replayed).with("reported", true));
                self.notify(case, person, "mail-replayed", None).await?;
                Verdict::Refused(Reason::Replayed)
            }
            Decision::Wrong(consequences) => {
                self.change.record(case.refusal(Reason::WrongCode));
                self.announce(consequences, case, person).await?;
                Verdict::Refused(Reason::WrongCode)
            }
        })
    }

    async fn announce(
        &mut self,
        consequences: Consequences,
        case: &Case<'_>,
        person: PersonId,
    ) -> Result<()> {
        if consequences.is_blocked_everywhere {
            self.change.record(case.event(Kind::AllowanceSpent).with("everywhere", true));
            return self.notify(case, person, "mail-blocked-everywhere", None).await;
        }
        if consequences.allowance_left == Some(0) {
            self.change.record(case.event(Kind::AllowanceSpent));
            return self.notify(case, person, "mail-blocked", None).await;
        }
        if let Some(until) = consequences.wait_until {
            self.change.record(case.event(Kind::WaitBegun).with("until", until));
            let until = ("until", self.change.local(until).into());
            self.notify(case, person, "mail-wait", Some(until)).await?;
        }
        if let Some(left) = consequences.allowance_left {
            self.notify(case, person, "mail-allowance", Some(("left", left.into()))).await?;
        }
        Ok(())
    }

    async fn notify(
        &mut self,
        case: &Case<'_>,
        person: PersonId,
        message: &str,
        more: Option<Argument>,
    ) -> Result<()> {
        let party = ("party", case.request.party.name.as_str().into());
        let mut arguments = vec![party];
        arguments.extend(more);
        people::notify_by_id(&mut self.change, person, message, &arguments).await
    }

    /// The party is told `no_credential`, and the audit log the true cause.
    fn refuse_for(&mut self, case: &Case<'_>, cause: Cause) -> Verdict {
        let reason = Reason::NoCredential;
        if self.floods.admit(case.request.party.id, case.person, reason.name(), case.request.at) {
            self.change.record(case.refusal(reason).with("cause", cause));
        }
        Verdict::Refused(reason)
    }

    fn refuse_unknown(&mut self, case: &Case<'_>) -> Verdict {
        let Request { party, address, at, .. } = case.request;
        if let Some(person) = case.unknown_to_party
            && self.floods.admit(party.id, Some(person), "own_username", *at)
        {
            let event = diagnosis::name_refused(party.id, person);
            self.change.record(event.by(Actor::Party(party.id, *address), *at));
        }
        self.refuse(case, Reason::NoCredential)
    }

    /// A refusal that changes nothing.
    fn refuse(&mut self, case: &Case<'_>, reason: Reason) -> Verdict {
        if self.floods.admit(case.request.party.id, case.person, reason.name(), case.request.at) {
            self.change.record(case.refusal(reason));
        }
        Verdict::Refused(reason)
    }

    async fn commit(mut self, mut verdicts: Vec<Verdict>) -> Result<Vec<Verdict>> {
        wrong_codes::save(&mut self.change, &self.locked, &self.guesses).await?;

        if let Some(first_event) = self.change.append().await? {
            let kept = self.new_answers.iter_mut().map(|(_, answer)| &mut answer.verdict);
            for verdict in verdicts.iter_mut().chain(kept) {
                if let Verdict::Accepted { event, .. } = verdict {
                    *event = resolve_id(*event, first_event);
                }
            }
            for event in self.phones.values_mut().flatten().flat_map(|phone| &mut phone.last_use) {
                *event = resolve_id(*event, first_event);
            }
        }
        let mut used = Vec::with_capacity(self.changed_phones.len());
        for &(person, index) in &self.changed_phones {
            used.push((self.locked.get(person)?, &self.phones[&person][index]));
        }
        seed::save_use(&mut self.change, &used).await?;
        repeated_requests::save(&mut self.change, &self.new_answers).await?;
        self.change.commit().await?;
        Ok(verdicts)
    }
}

impl Case<'_> {
    /// Says which party has caused an event, when, and for which of its clients.
    fn attribute(&self, event: Event) -> Event {
        let Request { party, address, client, at, .. } = self.request;
        let event = event.by(Actor::Party(party.id, *address), *at);
        match client {
            Some(client) => event.personal("client", client),
            None => event,
        }
    }

    fn event(&self, kind: Kind) -> Event {
        self.attribute(Event::new(kind).about(self.person))
    }

    fn refusal(&self, reason: Reason) -> Event {
        self.event(Kind::CodeRefused).with("reason", reason.name())
    }
}
