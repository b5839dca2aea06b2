//! One transaction for many requests: lock the people, read, decide in order, write, commit.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use cardpass_store::Result;

use super::answers::{self, Answer, Tag};
use super::decide::{Decision, decide};
use super::flood::Floods;
use super::guesses::{self, Account, Consequences};
use super::{Reason, Request, Verdict};
use crate::audit::{Actor, Change, Event, Kind, provisional, settled};
use crate::credentials::seed::{self, Usable};
use crate::i18n::Argument;
use crate::ids::PersonId;
use crate::people::affiliation::{self, Affiliation};
use crate::people::{self};
use crate::state::AppState;

/// Decides requests as if they had come one by one, and returns their verdicts once all that
/// follows from them is on disk. After an error, no verdict may be given.
pub async fn decide_batch(
    app: &AppState,
    requests: &[Request],
    floods: &mut Floods,
) -> Result<Vec<Verdict>> {
    let mut change = Change::begin(app, Actor::System).await?;
    let handles = Vec::from_iter(requests.iter().map(|request| &request.person));
    let people = people::resolve(&mut change, &handles).await?;
    let cases = Vec::from_iter(requests.iter().zip(people).map(|(request, named)| {
        let person = request.party.knows(named);
        let tag = person
            .zip(request.code)
            .and_then(|(who, code)| answers::tag(&change, request, who, code));
        Case { request, person, tag }
    }));

    let mut batch = Batch::load(change, &cases, floods).await?;
    let mut verdicts = Vec::with_capacity(cases.len());
    for case in &cases {
        verdicts.push(batch.settle(case).await?);
    }
    batch.commit(verdicts).await
}

struct Case<'a> {
    request: &'a Request,
    person: Option<PersonId>,
    tag: Option<Tag>,
}

struct Batch<'a> {
    change: Change,
    floods: &'a mut Floods,
    phones: HashMap<PersonId, Vec<Usable>>,
    /// Only of people at a party that asks for one.
    affiliations: HashMap<PersonId, Vec<Affiliation>>,
    guesses: HashMap<PersonId, Account>,
    answers: HashMap<Tag, Answer>,
    changed_phones: BTreeSet<(PersonId, usize)>,
    new_answers: Vec<(Tag, Answer)>,
}

impl<'a> Batch<'a> {
    async fn load(mut change: Change, cases: &[Case<'_>], floods: &'a mut Floods) -> Result<Self> {
        let people =
            Vec::from_iter(BTreeSet::from_iter(cases.iter().filter_map(|case| case.person)));
        let tags =
            Vec::from_iter(cases.iter().filter_map(|case| Some((case.tag?, case.request.at))));

        let screened =
            cases.iter().filter(|case| !case.request.party.rules.affiliations.is_empty());
        let screened = Vec::from_iter(BTreeSet::from_iter(screened.filter_map(|case| case.person)));
        change.lock_ids(people.iter().map(|person| person.0)).await?;
        Ok(Self {
            phones: seed::load(&mut change, &people).await?,
            affiliations: affiliation::of_all(&mut change, &screened).await?,
            guesses: guesses::load(&mut change, &people).await?,
            answers: answers::load(&mut change, &tags).await?,
            change,
            floods,
            changed_phones: BTreeSet::new(),
            new_answers: Vec::new(),
        })
    }

    /// Until the commit, the `event` of a new acceptance is [`provisional`].
    async fn settle(&mut self, case: &Case<'_>) -> Result<Verdict> {
        let Some(code) = case.request.code else {
            return Ok(self.refuse(case, Reason::Malformed));
        };
        let is_admitted = |person: &PersonId| {
            let theirs = self.affiliations.get(person).map_or(&[][..], Vec::as_slice);
            self.phones.contains_key(person)
                && case.request.party.rules.admits_person(theirs, case.request.at)
        };
        let Some(person) = case.person.filter(is_admitted) else {
            return Ok(self.refuse(case, Reason::NoCredential));
        };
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

    /// The original answer, if this is a repeat. A phone deleted since then is not vouched for.
    fn repeat(&mut self, case: &Case<'_>, person: PersonId) -> Option<Verdict> {
        let answer = *self.answers.get(&case.tag?).filter(|it| it.is_kept_at(case.request.at))?;
        if let Verdict::Accepted { credential, .. } = answer.verdict
            && self.phones[&person].iter().all(|phone| phone.id != credential)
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
                let Usable { id: credential, level, last_step, ref mut last_use, .. } =
                    self.phones.entry(person).or_default()[phone];
                let event = case.event(Kind::CodeAccepted).with("credential", credential);
                let event = event.with("level", level).with("step", last_step.0).after(*last_use);
                let event = *last_use.insert(provisional(self.change.record(event)));
                Verdict::Accepted { credential, level, event }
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
        what: Consequences,
        case: &Case<'_>,
        person: PersonId,
    ) -> Result<()> {
        if what.is_blocked_everywhere {
            self.change.record(case.event(Kind::AllowanceSpent).with("everywhere", true));
            return self.notify(case, person, "mail-blocked-everywhere", None).await;
        }
        if what.allowance_left == Some(0) {
            self.change.record(case.event(Kind::AllowanceSpent));
            return self.notify(case, person, "mail-blocked", None).await;
        }
        if let Some(until) = what.wait_until {
            self.change.record(case.event(Kind::WaitBegun).with("until", until));
            let until = ("until", self.change.local(until).into());
            self.notify(case, person, "mail-wait", Some(until)).await?;
        }
        if let Some(left) = what.allowance_left {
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
        let arguments = Vec::from_iter([party].into_iter().chain(more));
        people::inform_by_id(&mut self.change, person, message, &arguments).await
    }

    /// A refusal that changes nothing.
    fn refuse(&mut self, case: &Case<'_>, reason: Reason) -> Verdict {
        if self.floods.admit(case.request.party.id, case.person, reason.name(), case.request.at) {
            self.change.record(case.refusal(reason));
        }
        Verdict::Refused(reason)
    }

    async fn commit(mut self, mut verdicts: Vec<Verdict>) -> Result<Vec<Verdict>> {
        guesses::save(&mut self.change, &self.guesses).await?;

        if let Some(first_event) = self.change.append().await? {
            let kept = self.new_answers.iter_mut().map(|(_, answer)| &mut answer.verdict);
            for verdict in verdicts.iter_mut().chain(kept) {
                if let Verdict::Accepted { event, .. } = verdict {
                    *event = settled(*event, first_event);
                }
            }
            for event in self.phones.values_mut().flatten().flat_map(|it| &mut it.last_use) {
                *event = settled(*event, first_event);
            }
        }
        let phones =
            self.changed_phones.iter().map(|&(who, place)| (who, &self.phones[&who][place]));
        seed::save_use(&mut self.change, &Vec::from_iter(phones)).await?;
        answers::save(&mut self.change, &self.new_answers).await?;
        self.change.commit().await?;
        Ok(verdicts)
    }
}

impl Case<'_> {
    fn event(&self, kind: Kind) -> Event {
        let actor = Actor::Party(self.request.party.id, self.request.address);
        Event::new(kind).about(self.person).by(actor, self.request.at)
    }

    fn refusal(&self, reason: Reason) -> Event {
        self.event(Kind::CodeRefused).with("reason", reason.name())
    }
}
