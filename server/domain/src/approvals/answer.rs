//! The phone's side: what it is shown, and its yes or no. The caller holds the person's lock.

use std::collections::HashMap;

use cardpass_protocol::{self as protocol, Approved, MAX_APPROVALS, Proof};
use cardpass_store::{InternalError, Result};
use cardpass_system::digest::sha256;

use super::cooldown;
use super::stored::{self, Approval, Given, State};
use crate::audit::{self, Change, Kind};
use crate::credentials::Credential;
use crate::ids::PartyId;
use crate::people::status;
use crate::relying_parties;
use crate::state::Connection;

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
    let (mut seen, mut ranked) = (HashMap::<PartyId, u32>::new(), Vec::new());
    for approval in stored::pending(conn, phone.person).await? {
        if may_answer(conn, phone, &approval).await? {
            ranked
                .push((*seen.entry(approval.party).and_modify(|n| *n += 1).or_default(), approval));
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.truncate(MAX_APPROVALS);
    ranked.sort_by_key(|(_, it)| std::cmp::Reverse(it.asked_at));
    let shown = ranked.into_iter().map(|(_, it)| protocol::Approval {
        id: it.id.to_string(),
        party: it.party.to_string(),
        party_name: it.party_name,
        text: it.text,
        ms_left: it.expires_at.since(conn.now()).as_millis().try_into().unwrap_or(u32::MAX),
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
    let Some(approval) = stored::find(conn, id).await? else { return Ok(None) };
    Ok(may_answer(conn, phone, &approval).await?.then_some(approval))
}

/// Takes a yes. The same phone may repeat it, should the answer have been lost.
pub async fn approve(
    change: &mut Change,
    phone: &Credential,
    said: &Approved,
    proof: &Proof,
) -> Result<Result<(), AnswerRefusal>> {
    let Some(mut it) = find(change, phone, &said.approval).await? else {
        return Ok(Err(AnswerRefusal::Gone));
    };
    let shown = (it.id.to_string(), it.party.to_string(), &it.party_name, &it.text);
    if shown != (said.approval.clone(), said.party.clone(), &said.party_name, &said.text) {
        return Ok(Err(AnswerRefusal::Altered));
    }
    if it.state != State::Pending {
        let is_repeat =
            it.given.is_some_and(|given| given.credential == phone.id) && said.number == it.number;
        return Ok(is_repeat.then_some(()).ok_or(AnswerRefusal::Gone));
    }
    if said.number != it.number {
        it.wrong_numbers += 1;
        change.record(it.event(Kind::NumberWrong).with("credential", phone.id));
        if it.wrong_numbers < TRIES {
            return it.save(change).await.map(|()| Err(AnswerRefusal::WrongNumber));
        }
        return it.end(change, State::WrongNumber).await.map(|()| Err(AnswerRefusal::Gone));
    }
    status::note_use(change, it.person).await?;
    // The text may be personal, so the log has only a hash, beside the chain.
    let event =
        it.event(Kind::ApprovalGiven).with("credential", phone.id).with("level", phone.level);
    let place =
        change.record(event.personal("text_sha256", hex::encode(sha256(it.text.as_bytes()))));
    let first = change.append().await?.ok_or(InternalError::Damaged("audit log"))?;
    let event = audit::settled(audit::provisional(place), first);
    it.state = State::Approved;
    it.given = Some(Given {
        at: change.now(),
        credential: phone.id,
        level: phone.level,
        event,
        proof: proof.clone(),
    });
    it.save(change).await.map(Ok)
}

/// Takes a no. "Not me" ends all that the party has waiting, and counts even for a request that
/// the party took back, or let run out, before the person could answer.
pub async fn decline(
    change: &mut Change,
    phone: &Credential,
    id: &str,
    not_me: bool,
) -> Result<Result<(), AnswerRefusal>> {
    let Some(mut it) = find(change, phone, id).await? else { return Ok(Err(AnswerRefusal::Gone)) };
    match (it.state, not_me) {
        (State::Approved | State::Used, _) => return Ok(Err(AnswerRefusal::Gone)),
        (State::Pending, false) => it.end(change, State::Declined).await?,
        (State::NotMe, _) | (_, false) => {}
        (_, true) => {
            it.end(change, State::NotMe).await?;
            for mut other in stored::pending(change, it.person).await? {
                if other.party == it.party {
                    other.end(change, State::NotMe).await?;
                }
            }
            cooldown::begin(change, &it).await?;
        }
    }
    Ok(Ok(()))
}
