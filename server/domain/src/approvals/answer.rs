//! The phone's side: what it is shown, and its yes or no.

use std::collections::HashMap;

use cardpass_protocol::{self as protocol, Approved, MAX_APPROVALS, Proof};
use cardpass_store::{InternalError, Result};
use cardpass_system::digest::sha256;

use super::approval::{self, Approval, Given, State};
use super::cooldown;
use crate::audit::{self, Change, Kind, LockedPerson};
use crate::credentials::Credential;
use crate::ids::PartyId;
use crate::people::status;
use crate::relying_parties;
use crate::state::Connection;

/// How many wrong numbers end an approval.
const TRIES: u32 = 3;

/// Why a phone's answer was not taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum AnswerRefusal {
    #[error("no such approval waits for this phone")]
    Gone,
    #[error("the number is not the one that the party shows")]
    WrongNumber,
    #[error("the party or the text is not what was asked")]
    Altered,
}

/// What a working phone is shown. Each party's newest comes before any party's second, so that
/// none can crowd out another.
pub async fn waiting(conn: &mut Connection, phone: &Credential) -> Result<Vec<protocol::Approval>> {
    let mut counts: HashMap<PartyId, u32> = HashMap::new();
    let mut ranked = Vec::new();
    for approval in approval::pending(conn, phone.person).await? {
        if may_answer(conn, phone, &approval).await? {
            let count = counts.entry(approval.party).or_default();
            *count += 1;
            ranked.push((*count, approval));
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.truncate(MAX_APPROVALS);
    ranked.sort_by_key(|(_, approval)| std::cmp::Reverse(approval.asked_at));
    let shown = ranked.into_iter().map(|(_, approval)| {
        let time_left = approval.expires_at.since(conn.now());
        protocol::Approval {
            id: approval.id.to_string(),
            party: approval.party.to_string(),
            party_name: approval.party_name,
            text: approval.text,
            ms_left: time_left.as_millis().try_into().unwrap_or(u32::MAX),
        }
    });
    Ok(shown.collect())
}

async fn may_answer(
    conn: &mut Connection,
    phone: &Credential,
    approval: &Approval,
) -> Result<bool> {
    Ok(approval.person == phone.person
        && approval.min_level <= phone.level
        && (approval.party == PartyId::PORTAL
            || relying_parties::enabled(conn, approval.party).await?.is_some()))
}

async fn find(conn: &mut Connection, phone: &Credential, id: &str) -> Result<Option<Approval>> {
    let Ok(id) = id.parse() else { return Ok(None) };
    let Some(approval) = approval::find(conn, id).await? else { return Ok(None) };
    Ok(may_answer(conn, phone, &approval).await?.then_some(approval))
}

/// Takes a yes. The same phone may repeat it, should the answer have been lost.
pub async fn approve(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    answer: &Approved,
    proof: &Proof,
) -> Result<Result<(), AnswerRefusal>> {
    let Some(mut approval) = find(change, phone, &answer.approval).await? else {
        return Ok(Err(AnswerRefusal::Gone));
    };
    let is_as_asked = answer.approval == approval.id.to_string()
        && answer.party == approval.party.to_string()
        && answer.party_name == approval.party_name
        && answer.text == approval.text;
    if !is_as_asked {
        return Ok(Err(AnswerRefusal::Altered));
    }
    if approval.state != State::Pending {
        let is_repeat = approval.given.is_some_and(|given| given.credential == phone.id)
            && answer.number == approval.number;
        return Ok(if is_repeat { Ok(()) } else { Err(AnswerRefusal::Gone) });
    }
    if answer.number != approval.number {
        approval.wrong_numbers += 1;
        change.record(approval.event(Kind::NumberWrong).with("credential", phone.id));
        if approval.wrong_numbers < TRIES {
            approval.save(change, locked).await?;
            return Ok(Err(AnswerRefusal::WrongNumber));
        }
        approval.end(change, locked, State::WrongNumber).await?;
        return Ok(Err(AnswerRefusal::Gone));
    }
    status::note_use(change, approval.person).await?;
    // The text may be personal, so the log gets only its hash, as a detail that can be erased.
    let event =
        approval.event(Kind::ApprovalGiven).with("credential", phone.id).with("level", phone.level);
    let text_hash = hex::encode(sha256(approval.text.as_bytes()));
    let place = change.record(event.personal("text_sha256", text_hash));
    let first = change.append().await?.ok_or(InternalError::Damaged("audit log"))?;
    let event = audit::resolve_id(audit::provisional_id(place), first);
    approval.state = State::Approved;
    approval.given = Some(Given {
        at: change.now(),
        credential: phone.id,
        level: phone.level,
        event,
        proof: proof.clone(),
    });
    approval.save(change, locked).await?;
    Ok(Ok(()))
}

/// Takes a no. "Not me" ends all that the party has waiting, and counts even for a request that
/// the party took back, or let run out, before the person could answer.
pub async fn decline(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    id: &str,
    not_me: bool,
) -> Result<Result<(), AnswerRefusal>> {
    let Some(mut approval) = find(change, phone, id).await? else {
        return Ok(Err(AnswerRefusal::Gone));
    };
    match (approval.state, not_me) {
        (State::Approved | State::Used, _) => return Ok(Err(AnswerRefusal::Gone)),
        (State::Pending, false) => approval.end(change, locked, State::Declined).await?,
        (State::NotMe, _) | (_, false) => {}
        (_, true) => {
            approval.end(change, locked, State::NotMe).await?;
            for mut other in approval::pending(change, approval.person).await? {
                if other.party == approval.party {
                    other.end(change, locked, State::NotMe).await?;
                }
            }
            cooldown::begin(change, locked, &approval).await?;
        }
    }
    Ok(Ok(()))
}
