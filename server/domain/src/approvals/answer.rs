//! The phone's side: what it is shown, and its yes or no.

use std::collections::HashMap;

use cardpass_protocol::{self as protocol, Approved, MAX_APPROVALS, Proof};
use cardpass_store::{InternalError, Result};
use cardpass_system::digest::sha256;

use super::approval::{Approval, Given, PhoneFacts, State};
use super::{claims, cooldown, table};
use crate::audit::{self, Change, Kind, LockedPerson};
use crate::credentials::{self, Credential};
use crate::diagnosis;
use crate::ids::PartyId;
use crate::login::known_browser;
use crate::people::status;
use crate::relying_parties;
use crate::sso::consent;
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
    #[error("the party, the text or the reference is not what was asked")]
    Altered,
    #[error("this approval has a reference, which the app did not sign; update the app")]
    ReferenceUnsigned,
}

/// What a working phone is shown. Each party's newest comes before any party's second, so that
/// none can crowd out another. What was scanned has no number to type, and is left out.
pub async fn waiting(conn: &mut Connection, phone: &Credential) -> Result<Vec<protocol::Approval>> {
    let mut counts: HashMap<PartyId, u32> = HashMap::new();
    let mut ranked = Vec::new();
    for approval in table::pending(conn, phone.person).await? {
        if !approval.content.began_with_scan && may_answer(conn, phone, &approval).await? {
            let count = counts.entry(approval.party).or_default();
            *count += 1;
            ranked.push((*count, approval));
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.truncate(MAX_APPROVALS);
    ranked.sort_by_key(|(_, approval)| std::cmp::Reverse(approval.asked_at));
    Ok(ranked.iter().map(|(_, approval)| approval.shown_at(conn.now())).collect())
}

async fn may_answer(
    conn: &mut Connection,
    phone: &Credential,
    approval: &Approval,
) -> Result<bool> {
    Ok(approval.person == phone.person
        && approval.min_level <= phone.level
        && relying_parties::may_ask(conn, approval.party).await?)
}

/// An approval that this phone may answer. One that has run out is ended.
async fn find(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    id: &str,
) -> Result<Option<Approval>> {
    let Ok(id) = id.parse() else { return Ok(None) };
    let Some(mut approval) = table::find(change, id).await? else { return Ok(None) };
    if !may_answer(change, phone, &approval).await? {
        return Ok(None);
    }
    table::end_if_run_out(change, locked, &mut approval).await?;
    Ok(Some(approval))
}

/// Takes a yes. The same phone may repeat it, should the answer have been lost.
pub async fn approve(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    answer: &Approved,
    proof: &Proof,
) -> Result<Result<(), AnswerRefusal>> {
    let Some(mut approval) = find(change, locked, phone, &answer.approval).await? else {
        return Ok(Err(AnswerRefusal::Gone));
    };
    if let Err(refusal) = require_as_asked(answer, &approval) {
        let reason = if refusal == AnswerRefusal::Altered { "altered" } else { "old_app" };
        let event = approval.event(Kind::PhoneRefused).with("credential", phone.id);
        diagnosis::record(change, event.with("reason", reason)).await?;
        return Ok(Err(refusal));
    }
    let is_right_number = answer.number == approval.content.number;
    if approval.state != State::Pending {
        let is_own = approval.content.given.is_some_and(|given| given.credential == phone.id);
        return Ok(if is_own && is_right_number { Ok(()) } else { Err(AnswerRefusal::Gone) });
    }
    if !is_right_number {
        approval.wrong_numbers += 1;
        change.record(approval.event(Kind::NumberWrong).with("credential", phone.id));
        if approval.wrong_numbers < TRIES {
            table::save(change, locked, &approval).await?;
            return Ok(Err(AnswerRefusal::WrongNumber));
        }
        table::end(change, locked, &mut approval, State::WrongNumber).await?;
        return Ok(Err(AnswerRefusal::Gone));
    }
    give(change, locked, phone, approval, proof).await?;
    Ok(Ok(()))
}

fn require_as_asked(answer: &Approved, approval: &Approval) -> Result<(), AnswerRefusal> {
    let asked = &approval.content;
    if asked.reference.is_some() && answer.reference.is_none() {
        return Err(AnswerRefusal::ReferenceUnsigned);
    }
    let is_as_asked = answer.approval == approval.id.to_string()
        && answer.party == approval.party.to_string()
        && answer.party_name == asked.party_name
        && answer.text == asked.text
        && answer.reference == asked.reference;
    if is_as_asked { Ok(()) } else { Err(AnswerRefusal::Altered) }
}

/// Stores a yes, with the consent that its text asked for.
async fn give(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    mut approval: Approval,
    proof: &Proof,
) -> Result<()> {
    let credentials::State::Active { since: activated_at } = phone.state else {
        return Err(InternalError::Damaged("credential"));
    };
    status::note_use(change, approval.person).await?;
    if let Some(shown) = &approval.content.disclosure
        && !consent::covers(change, approval.person, shown.party, &shown.attributes).await?
    {
        consent::give(change, locked, shown.party, &shown.attributes).await?;
    }

    let claims = claims::at_approval(change, &approval).await?;

    // The text may be personal, so the log gets only its hash, as a detail that can be erased.
    let event =
        approval.event(Kind::ApprovalGiven).with("credential", phone.id).with("level", phone.level);
    let text_hash = hex::encode(sha256(approval.content.text.as_bytes()));
    let place = change.record(event.personal("text_sha256", text_hash));
    let first = change.append().await?.ok_or(InternalError::Damaged("audit log"))?;

    approval.state = State::Approved;
    approval.content.given = Some(Given {
        at: change.now(),
        credential: phone.id,
        level: phone.level,
        event: audit::resolve_id(audit::provisional_id(place), first),
        proof: proof.clone(),
        claims,
        phone: Some(PhoneFacts {
            activated_at,
            protection: phone.phone.protection,
            software_keys: phone.phone.is_known_to_have_software_keys(),
        }),
    });
    table::save(change, locked, &approval).await
}

/// Takes a no. "Not me" counts even for a request that ended before the person could answer, but
/// that request keeps its outcome. For what the person scanned themselves, it is a plain no.
pub async fn decline(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    id: &str,
    not_me: bool,
) -> Result<Result<(), AnswerRefusal>> {
    let Some(mut approval) = find(change, locked, phone, id).await? else {
        return Ok(Err(AnswerRefusal::Gone));
    };
    if approval.content.given.is_some() {
        return Ok(Err(AnswerRefusal::Gone));
    }
    if not_me && !approval.content.began_with_scan {
        report(change, locked, approval).await?;
    } else if approval.state == State::Pending {
        table::end(change, locked, &mut approval, State::Declined).await?;
    }
    Ok(Ok(()))
}

/// Ends all that the sender has waiting, and stops it from asking again. The sender is a party, or
/// for a login to the portal one browser, so the person's own browsers go on working.
async fn report(change: &mut Change, locked: LockedPerson, mut reported: Approval) -> Result<()> {
    if reported.content.is_reported {
        return Ok(());
    }
    reported.content.is_reported = true;
    if reported.state == State::Pending {
        reported.state = State::NotMe;
    }
    change.record(reported.event(Kind::ApprovalEnded).with("reason", State::NotMe));
    table::save(change, locked, &reported).await?;

    for mut other in table::pending(change, reported.person).await? {
        let is_same_sender = other.party == reported.party
            && other.content.browser == reported.content.browser
            && !other.content.began_with_scan;
        if is_same_sender {
            other.content.is_reported = true;
            table::end(change, locked, &mut other, State::NotMe).await?;
        }
    }
    match reported.content.browser {
        Some(browser) => known_browser::forget(change, locked, browser).await,
        None => cooldown::begin(change, locked, &reported).await,
    }
}
