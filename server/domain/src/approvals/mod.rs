//! Approvals: a party asks a person to approve a text, and the person's phone signs it (M13).
//!
//! The party shows a number that the phone is never sent, so only somebody who sees both can
//! approve. Every change of an approval holds its person's lock.

mod answer;
pub mod cooldown;
pub mod push;
mod receipt;
mod stored;
pub mod web_push;

use std::time::Duration;

use cardpass_protocol::Level;
use cardpass_protocol::secret::random;
use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_system::clock::Time;

pub use answer::{AnswerRefusal, approve, decline, waiting};
pub use receipt::receipt;
pub use stored::{Approval, Given, Settled, State, find, of_person, purge_old, purge_unapproved};

use crate::audit::{Change, Event, Kind};
use crate::credentials::{self, Credential};
use crate::ids::{ApprovalId, PartyId, PersonId};
use crate::people::Handle;
use crate::people::attempts::Limit;
use crate::relying_parties::{Party, attributes};

/// How long a person has, unless the party says otherwise.
pub const DEFAULT_SECONDS: u32 = 120;
/// The least and the most that a party can say.
pub const SECONDS: std::ops::RangeInclusive<u32> = 30..=600;

/// So many of one party's requests to one person may go unapproved within [`WINDOW`].
const UNAPPROVED: usize = 5;
const WINDOW: Duration = Duration::from_mins(10);
/// Refusals change nothing and can come without end, so only these get events.
const REFUSALS: Limit =
    Limit { label: HashLabel::RefusedApprovals, tries: 10, window: Duration::from_mins(1) };

/// What a party asks.
#[derive(Debug, Clone)]
pub struct Ask {
    /// Of whom.
    pub person: Handle,
    /// It has passed [`cardpass_protocol::check_approval_text`].
    pub text: String,
    /// What the party wants above its own least level.
    pub min_level: Option<Level>,
    /// How long the person has.
    pub lasts: Duration,
}

/// A request that now waits.
#[allow(missing_docs)]
pub struct Asked {
    pub approval: Approval,
    /// The phones that can answer it.
    pub phones: Vec<Credential>,
}

/// Why nobody was asked, in the order of the checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AskRefusal {
    /// The person is unknown, has no active phone, or lacks an affiliation that the party needs.
    NoCredential,
    /// The person declined one as "not me". It holds for this long.
    Held(Duration),
    /// Too many went unapproved. It holds for this long.
    Throttled(Duration),
    /// No phone has the level.
    LevelTooLow,
}

impl AskRefusal {
    /// Its name in answers and in the audit log.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoCredential => "no_credential",
            Self::Held(_) => "held",
            Self::Throttled(_) => "throttled",
            Self::LevelTooLow => "level_too_low",
        }
    }
}

/// Three digits with no leading zero, which a party might drop.
pub fn generate_number() -> String {
    (100 + u64::from_be_bytes(random()) % 900).to_string()
}

/// Puts a request before a person. Wrong codes have no bearing on it.
pub async fn ask(
    change: &mut Change,
    party: &Party,
    ask: Ask,
) -> Result<Result<Asked, AskRefusal>> {
    let person = party.find_person(change, &ask.person).await?;
    change.lock_ids(person.map(|person| person.0)).await?;
    let (min_level, now) = (party.least_level(ask.min_level), change.now());
    let outcome = match person {
        Some(person) => reachable(change, party, person, min_level).await?,
        None => Err(AskRefusal::NoCredential),
    };
    let phones = match outcome {
        Ok(phones) => phones,
        Err(refusal) => {
            let whose = [party.id.0, person.map_or(0, |it| it.0)].map(i64::to_be_bytes);
            if REFUSALS.admit_under(change, None, &[&whose[0], &whose[1]]).await?.is_some() {
                let event = Event::new(Kind::ApprovalRefused).about(person).with("party", party.id);
                change.record(event.with("reason", refusal.name()));
            }
            return Ok(Err(refusal));
        }
    };
    let approval = Approval {
        id: ApprovalId::generate(),
        person: phones[0].person,
        party: party.id,
        state: State::Pending,
        min_level,
        wrong_numbers: 0,
        asked_at: now,
        expires_at: now + ask.lasts,
        named: ask.person.typed().to_owned(),
        party_name: party.name.clone(),
        text: ask.text,
        number: generate_number(),
        given: None,
    };
    approval.save(change).await?;
    change.record(approval.event(Kind::ApprovalAsked).with("min_level", min_level));
    Ok(Ok(Asked { approval, phones }))
}

/// The phones that could answer, of which there is at least one.
async fn reachable(
    change: &mut Change,
    party: &Party,
    person: PersonId,
    level: Level,
) -> Result<Result<Vec<Credential>, AskRefusal>> {
    let (mut phones, now) = (credentials::active(change, person).await?, change.now());
    phones.retain(|phone| !phone.is_suspended);
    if phones.is_empty() || !attributes::is_admitted(change, party, person).await? {
        return Ok(Err(AskRefusal::NoCredential));
    }
    if let Some(hold) = cooldown::of(change, person).await?.iter().find(|it| it.party == party.id) {
        return Ok(Err(AskRefusal::Held(hold.until.since(now))));
    }
    let recent: Vec<Time> =
        stored::unapproved_since(change, person, party.id, now - WINDOW).await?;
    if let Some(&oldest) = recent.get(UNAPPROVED - 1) {
        return Ok(Err(AskRefusal::Throttled((oldest + WINDOW).since(now))));
    }
    phones.retain(|phone| phone.level >= level);
    Ok(if phones.is_empty() { Err(AskRefusal::LevelTooLow) } else { Ok(phones) })
}

/// One of a party's approvals, with its person's lock.
pub async fn lock(change: &mut Change, id: ApprovalId, party: PartyId) -> Result<Option<Approval>> {
    let Some(found) = find(change, id).await?.filter(|it| it.party == party) else {
        return Ok(None);
    };
    change.lock_person(found.person).await?;
    find(change, id).await
}

/// Takes a party's request back, if it still waits. Returns it as it stands then.
pub async fn cancel(
    change: &mut Change,
    id: ApprovalId,
    party: PartyId,
) -> Result<Option<Approval>> {
    let mut found = lock(change, id, party).await?;
    if let Some(approval) = found.as_mut().filter(|it| it.state == State::Pending) {
        approval.end(change, State::Cancelled).await?;
    }
    Ok(found)
}
