//! A party asks a person for an approval.

use std::time::Duration;

use cardpass_protocol::Level;
use cardpass_protocol::secret::random;
use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_system::clock::Time;

use super::approval::{self, Approval, State};
use super::cooldown;
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::credentials::{self, Credential};
use crate::ids::ApprovalId;
use crate::people::Handle;
use crate::people::attempts::Limit;
use crate::relying_parties::{Party, attributes};

/// How many seconds a person has, unless the party says otherwise.
pub const DEFAULT_SECONDS: u32 = 120;

/// The least and the most seconds that a party can give.
pub const SECONDS: std::ops::RangeInclusive<u32> = 30..=600;

/// So many of one party's requests to one person may go unapproved within [`WINDOW`].
const UNAPPROVED: usize = 5;

const WINDOW: Duration = Duration::from_mins(10);

/// A party can cause any number of refusals, so only this many get audit events.
const REFUSALS: Limit =
    Limit { label: HashLabel::RefusedApprovals, tries: 10, window: Duration::from_mins(1) };

/// What a party asks.
#[derive(Debug, Clone)]
pub struct Ask {
    /// Who is asked.
    pub person: Handle,
    /// What they are to approve. It has passed [`cardpass_protocol::check_approval_text`].
    pub text: String,
    /// What the party wants above its own least level.
    pub min_level: Option<Level>,
    /// How long the person has.
    pub lasts: Duration,
}

/// A request that now waits.
pub struct Asked {
    /// The new approval.
    pub approval: Approval,
    /// The phones that can answer it.
    pub phones: Vec<Credential>,
}

/// Why nobody was asked, in the order of the checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AskRefusal {
    /// The person is unknown, has no active phone, or lacks an affiliation that the party needs.
    NoCredential,
    /// The person declined one as "not me". The party must wait this long.
    Cooldown(Duration),
    /// Too many went unapproved. The party must wait this long.
    Throttled(Duration),
    /// No phone has the level.
    LevelTooLow,
}

impl AskRefusal {
    /// Its name in answers and in the audit log.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoCredential => "no_credential",
            Self::Cooldown(_) => "held",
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
    let locked = change.lock_people(person).await?.only();
    let min_level = party.least_level(ask.min_level);
    let now = change.now();
    let Some(locked) = locked else {
        record_refusal(change, party, None, AskRefusal::NoCredential).await?;
        return Ok(Err(AskRefusal::NoCredential));
    };
    let phones = match reachable(change, locked, party, min_level).await? {
        Ok(phones) => phones,
        Err(refusal) => {
            record_refusal(change, party, Some(locked), refusal).await?;
            return Ok(Err(refusal));
        }
    };
    let approval = Approval {
        id: ApprovalId::generate(),
        person: locked.id(),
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
    approval.save(change, locked).await?;
    change.record(approval.event(Kind::ApprovalAsked).with("min_level", min_level));
    Ok(Ok(Asked { approval, phones }))
}

/// The phones that could answer, of which there is at least one.
async fn reachable(
    change: &mut Change,
    locked: LockedPerson,
    party: &Party,
    level: Level,
) -> Result<Result<Vec<Credential>, AskRefusal>> {
    let person = locked.id();
    let mut phones = credentials::active(change, person).await?;
    let now = change.now();
    phones.retain(|phone| !phone.is_suspended);
    if phones.is_empty() || !attributes::is_admitted(change, party, person).await? {
        return Ok(Err(AskRefusal::NoCredential));
    }
    let cooldowns = cooldown::of(change, person).await?;
    if let Some(cooldown) = cooldowns.iter().find(|cooldown| cooldown.party == party.id) {
        return Ok(Err(AskRefusal::Cooldown(cooldown.until.since(now))));
    }
    let recent: Vec<Time> =
        approval::unapproved_since(change, person, party.id, now - WINDOW).await?;
    if let Some(&oldest) = recent.get(UNAPPROVED - 1) {
        return Ok(Err(AskRefusal::Throttled((oldest + WINDOW).since(now))));
    }
    phones.retain(|phone| phone.level >= level);
    Ok(if phones.is_empty() { Err(AskRefusal::LevelTooLow) } else { Ok(phones) })
}

/// Records a refusal, unless this party has had too many for this person within the last minute.
async fn record_refusal(
    change: &mut Change,
    party: &Party,
    locked: Option<LockedPerson>,
    refusal: AskRefusal,
) -> Result<()> {
    let person = locked.map(LockedPerson::id);
    let party_key = party.id.0.to_be_bytes();
    let person_key = person.map_or(0, |person| person.0).to_be_bytes();
    if REFUSALS.admit_under(change, None, &[&party_key, &person_key]).await?.is_some() {
        let event = Event::new(Kind::ApprovalRefused).about(person).with("party", party.id);
        change.record(event.with("reason", refusal.name()));
    }
    Ok(())
}
