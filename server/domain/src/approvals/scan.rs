//! A phone has scanned a link, or its holder has typed a short code.

use std::time::Duration;

use cardpass_protocol::{Scan, Scanned};
use cardpass_store::Result;
use cardpass_store::encryption::labels::HashLabel;

use super::approval::{Approval, Content, Disclosure, State};
use super::ask::generate_number;
use super::open::{self, OpenApproval, OpenState, Scanner};
use super::{link, table};
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::credentials::Credential;
use crate::diagnosis;
use crate::ids::{ApprovalId, PartyId};
use crate::people::attempts::Limit;
use crate::people::language;
use crate::relying_parties::{self, attributes};
use crate::sso::consent;

/// A guessed short code would log a stranger's browser in to the guesser's account.
const WRONG_SHORT_CODES: Limit =
    Limit { label: HashLabel::WrongShortCodes, tries: 10, window: Duration::from_mins(10) };

/// Whoever scans at the last moment still has this long to read and unlock.
const AT_LEAST: Duration = Duration::from_mins(1);

/// Why a scan gave no approval.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum ScanRefusal {
    #[error("the code is unknown, has run out, or is another person's")]
    Unusable,
    #[error("too many short codes were wrong")]
    TooManyShortCodes,
    #[error("the party needs a higher level than this credential has")]
    LevelTooLow,
    #[error("the party does not serve this person")]
    NotAdmitted,
}

/// Why a scan was refused, for staff. The phone is told less.
#[derive(Debug, Clone, Copy)]
enum Cause {
    RanOut,
    WrongShortCode,
    TooManyShortCodes,
    OtherPerson,
    PartyDisabled,
    NotAdmitted,
    LevelTooLow,
}

impl Cause {
    /// Its name in the audit log, and what the phone is told.
    fn outcome(self) -> (&'static str, ScanRefusal) {
        match self {
            Self::RanOut => ("ran_out", ScanRefusal::Unusable),
            Self::WrongShortCode => ("wrong_short_code", ScanRefusal::Unusable),
            Self::TooManyShortCodes => ("too_many_short_codes", ScanRefusal::TooManyShortCodes),
            Self::OtherPerson => ("other_person", ScanRefusal::Unusable),
            Self::PartyDisabled => ("disabled", ScanRefusal::Unusable),
            Self::NotAdmitted => ("not_admitted", ScanRefusal::NotAdmitted),
            Self::LevelTooLow => ("level_too_low", ScanRefusal::LevelTooLow),
        }
    }
}

/// The approval that a working phone has scanned. Its holder can repeat the scan.
pub async fn scan(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    scan: &Scan,
) -> Result<Result<Scanned, ScanRefusal>> {
    let mut party = None;
    let found = match identify(change, locked, scan).await? {
        Err(cause) => Err(cause),
        Ok(id) => {
            if let Some(approval) = table::find(change, id).await? {
                party = Some(approval.party);
                check(change, phone, approval).await?
            } else if let Some(open) = open::find(change, id).await? {
                party = Some(open.party);
                claim(change, locked, phone, open).await?
            } else {
                Err(Cause::RanOut)
            }
        }
    };
    let approval = match found {
        Ok(approval) => approval,
        Err(cause) => {
            let (reason, refusal) = cause.outcome();
            let mut event = Event::new(Kind::ScanRefused).about(phone.person);
            event = event.with("credential", phone.id).with("reason", reason);
            if let Some(party) = party {
                event = event.with("party", party);
            }
            diagnosis::record(change, event).await?;
            return Ok(Err(refusal));
        }
    };
    Ok(Ok(Scanned { approval: approval.shown_at(change.now()), number: approval.content.number }))
}

/// The id of the approval behind a link or a short code.
async fn identify(
    change: &mut Change,
    locked: LockedPerson,
    scan: &Scan,
) -> Result<Result<ApprovalId, Cause>> {
    let code = match scan {
        Scan::ShortCode(code) => code,
        Scan::Ticket(ticket) => {
            return Ok(link::read(change.app(), ticket, change.now()).ok_or(Cause::RanOut));
        }
    };
    let Some(attempt) = WRONG_SHORT_CODES.admit(change, locked).await? else {
        return Ok(Err(Cause::TooManyShortCodes));
    };
    let Some(id) = open::id_of(change, code).await? else { return Ok(Err(Cause::WrongShortCode)) };
    attempt.refund(change).await?;
    Ok(Ok(id))
}

/// For an approval that has its person already.
async fn check(
    change: &mut Change,
    phone: &Credential,
    approval: Approval,
) -> Result<Result<Approval, Cause>> {
    Ok(if approval.person != phone.person {
        Err(Cause::OtherPerson)
    } else if !approval.is_pending_at(change.now()) {
        Err(Cause::RanOut)
    } else if !relying_parties::may_ask(change, approval.party).await? {
        Err(Cause::PartyDisabled)
    } else if phone.level < approval.min_level {
        Err(Cause::LevelTooLow)
    } else {
        Ok(approval)
    })
}

/// Makes an open approval this person's. A refusal leaves it open for another phone.
async fn claim(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    open: OpenApproval,
) -> Result<Result<Approval, Cause>> {
    let id = open.id;
    if ![Scanner::Anybody, Scanner::Only(Some(phone.person))].contains(&open.ask.scanner) {
        return Ok(Err(Cause::OtherPerson));
    }
    if open.party != PartyId::PORTAL {
        let Some(party) = relying_parties::enabled(change, open.party).await? else {
            return Ok(Err(Cause::PartyDisabled));
        };
        if !attributes::is_admitted(change, &party, phone.person).await? {
            return Ok(Err(Cause::NotAdmitted));
        }
    }
    if phone.level < open.ask.min_level {
        return Ok(Err(Cause::LevelTooLow));
    }
    if !open::close(change, id, open.party, OpenState::Scanned).await? {
        return Ok(Err(Cause::RanOut));
    }

    let now = change.now();
    let approval = Approval {
        id,
        person: phone.person,
        party: open.party,
        state: State::Pending,
        min_level: open.ask.min_level,
        wrong_numbers: 0,
        asked_at: now,
        expires_at: open.expires_at.max(now + AT_LEAST),
        content: content_for(change, locked, open).await?,
    };
    table::insert(change, locked, &approval, None).await?;
    change.record(approval.event(Kind::ApprovalScanned).with("credential", phone.id));
    Ok(Ok(approval))
}

async fn content_for(
    change: &mut Change,
    locked: LockedPerson,
    open: OpenApproval,
) -> Result<Content> {
    let mut disclosure = open.ask.disclosure;
    // On the way to a service, the person is asked only for what they have not agreed to.
    if open.party == PartyId::PORTAL
        && let Some(asked) = &disclosure
        && !needs_consent(change, locked, asked).await?
    {
        disclosure = None;
    }
    let language = language::of(change, locked.id()).await?;
    let issuer = &change.settings().issuer.issuer_name;
    let attributes = disclosure.as_ref().map(|disclosure| &disclosure.attributes);
    let text = open.ask.text.write(issuer, &language, attributes);
    let service = open.ask.text.service();
    Ok(Content {
        party_name: service.to_owned(),
        disclosure: disclosure.filter(|_| text.is_some()),
        text: text.unwrap_or_else(|| service.to_owned()),
        number: generate_number(),
        reference: open.ask.reference,
        began_with_scan: true,
        ..Content::default()
    })
}

async fn needs_consent(
    change: &mut Change,
    locked: LockedPerson,
    asked: &Disclosure,
) -> Result<bool> {
    let Some(party) = relying_parties::enabled(change, asked.party).await? else {
        return Ok(false);
    };
    Ok(!consent::is_given(change, locked.id(), &party, &asked.attributes).await?)
}
