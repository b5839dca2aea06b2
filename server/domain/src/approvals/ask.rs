//! A party asks a person for an approval.

use std::time::Duration;

use cardpass_protocol::Level;
use cardpass_protocol::secret::random;
use cardpass_store::Result;
use cardpass_system::digest::Digest;

use super::approval::{Approval, Content, State};
use super::{cooldown, table};
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::credentials::{self, Credential};
use crate::diagnosis::{self, Cause};
use crate::ids::{ApprovalId, PersonId};
use crate::people::Handle;
use crate::relying_parties::{Party, attributes};
use crate::state::Connection;

/// How many seconds a person has, unless the party says otherwise.
pub const DEFAULT_SECONDS: u32 = 120;

/// The least and the most seconds that a party can give.
pub const SECONDS: std::ops::RangeInclusive<u32> = 30..=600;

/// So many of one party's requests to one person may go unapproved within [`WINDOW`].
const UNAPPROVED: usize = 5;

const WINDOW: Duration = Duration::from_mins(10);

/// What a party asks.
#[derive(Debug, Clone)]
pub struct Ask {
    /// Who is asked.
    pub person: Handle,
    /// What they are to approve. It has passed [`cardpass_protocol::check_approval_text`].
    pub text: String,
    /// The party's own name for the transaction, which the phone signs.
    pub reference: Option<String>,
    /// What the party wants above its own least level.
    pub min_level: Option<Level>,
    /// How long the person has.
    pub lasts: Duration,
    /// The party's own id of the request, which makes it safe to repeat.
    pub request_id: Option<String>,
    /// The known browser that asks, for a login to the portal. It has a limit of its own, and the
    /// party's limits do not apply.
    pub browser: Option<Digest>,
}

impl Ask {
    /// A request to approve a login, with the usual time for it.
    pub(crate) fn for_login(person: Handle, text: String) -> Self {
        let lasts = Duration::from_secs(DEFAULT_SECONDS.into());
        Self {
            person,
            text,
            reference: None,
            min_level: None,
            lasts,
            request_id: None,
            browser: None,
        }
    }
}

/// A request that now waits.
pub struct Asked {
    /// The new approval, or the earlier one if the request is a repeat.
    pub approval: Approval,
    /// Whether its `request_id` has come before.
    pub is_repeat: bool,
    /// The phones to wake. A repeat wakes none.
    pub phones: Vec<Credential>,
}

/// Why nobody was asked, in the order of the checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AskRefusal {
    /// The party has used this `request_id` for another request.
    RequestIdReused,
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
            Self::RequestIdReused => "request_id_reused",
            Self::NoCredential => "no_credential",
            Self::Cooldown(_) => "held",
            Self::Throttled(_) => "throttled",
            Self::LevelTooLow => "level_too_low",
        }
    }
}

/// Three digits with no leading zero, which a party might drop.
pub(super) fn generate_number() -> String {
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

    let digest = ask.request_id.as_ref().map(|id| table::request_digest(change, party.id, id));
    if let Some(digest) = digest
        && let Some(earlier) = table::by_request(change, digest).await?
    {
        let is_repeat = Some(earlier.person) == person
            && earlier.content.text == ask.text
            && earlier.content.reference == ask.reference
            && ask.min_level.is_none_or(|asked| asked <= earlier.min_level);
        let repeat = Asked { approval: earlier, is_repeat, phones: Vec::new() };
        return Ok(if is_repeat { Ok(repeat) } else { Err(AskRefusal::RequestIdReused) });
    }

    let Some(locked) = locked else {
        diagnosis::record_unknown_name(change, party.id, &ask.person).await?;
        diagnosis::record(change, refused(party, AskRefusal::NoCredential)).await?;
        return Ok(Err(AskRefusal::NoCredential));
    };
    let phones = match reachable(change, locked, party, &ask).await? {
        Ok(phones) => phones,
        Err(refusal) => {
            let mut event = refused(party, refusal).about(locked.id());
            if refusal == AskRefusal::NoCredential {
                event = event.with("cause", why_no_credential(change, locked.id()).await?);
            }
            diagnosis::record(change, event).await?;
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
        content: Content {
            named: ask.person.typed().to_owned(),
            party_name: party.name.clone(),
            text: ask.text,
            number: generate_number(),
            reference: ask.reference,
            browser: ask.browser,
            ..Content::default()
        },
    };
    // The person's lock does not hold back a request with the same id for somebody else.
    if !table::insert(change, locked, &approval, digest).await? {
        return Ok(Err(AskRefusal::RequestIdReused));
    }
    change.record(approval.event(Kind::ApprovalAsked).with("min_level", min_level));
    Ok(Ok(Asked { approval, is_repeat: false, phones }))
}

/// The phones that could answer, of which there is at least one.
async fn reachable(
    change: &mut Change,
    locked: LockedPerson,
    party: &Party,
    ask: &Ask,
) -> Result<Result<Vec<Credential>, AskRefusal>> {
    let person = locked.id();
    let mut phones = credentials::active(change, person).await?;
    phones.retain(|phone| !phone.is_suspended);
    if phones.is_empty() || !attributes::is_admitted(change, party, person).await? {
        return Ok(Err(AskRefusal::NoCredential));
    }
    if ask.browser.is_none()
        && let Some(refusal) = required_wait(change, locked, party).await?
    {
        return Ok(Err(refusal));
    }
    phones.retain(|phone| phone.level >= party.least_level(ask.min_level));
    Ok(if phones.is_empty() { Err(AskRefusal::LevelTooLow) } else { Ok(phones) })
}

/// Why a party must wait before it asks this person, if it must.
async fn required_wait(
    change: &mut Change,
    locked: LockedPerson,
    party: &Party,
) -> Result<Option<AskRefusal>> {
    let now = change.now();
    let cooldowns = cooldown::of(change, locked.id()).await?;
    if let Some(cooldown) = cooldowns.iter().find(|cooldown| cooldown.party == party.id) {
        return Ok(Some(AskRefusal::Cooldown(cooldown.until.since(now))));
    }
    let recent = table::unapproved_since(change, locked.id(), party.id, now - WINDOW).await?;
    let oldest = recent.get(UNAPPROVED - 1);
    Ok(oldest.map(|&oldest| AskRefusal::Throttled((oldest + WINDOW).since(now))))
}

/// Why a party cannot reach a person: none of their phones works, or else it does not serve them.
pub(crate) async fn why_no_credential(conn: &mut Connection, person: PersonId) -> Result<Cause> {
    if credentials::active(conn, person).await?.iter().any(|phone| !phone.is_suspended) {
        return Ok(Cause::NotAdmitted);
    }
    diagnosis::without_phone(conn, person).await
}

fn refused(party: &Party, refusal: AskRefusal) -> Event {
    Event::new(Kind::ApprovalRefused).with("party", party.id).with("reason", refusal.name())
}
