//! An officer decides a request (M2, R3, R10).

use cardpass_pki::NationalId;
use cardpass_protocol::text::TextError;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{InternalError, Result};
use serde_json::json;

use super::request::{Kind, Request, State};
use super::table;
use crate::audit::{self, Change, Event, LockedPerson};
use crate::ids::{PersonId, RequestId};
use crate::people::status::Deletion;
use crate::people::update::{self, Entry, PeopleLock, Source, UpdateError};
use crate::people::{self, Confirmer, Person, Record};
use crate::state::Connection;
use crate::{lifecycle, requests};

/// What an officer decides.
#[derive(Debug, Clone, Copy)]
pub enum Decision<'a> {
    /// For a credential, the request's data enters the person's record, and the e-mail address
    /// counts as confirmed. A deletion is carried out. A correction is marked as made.
    Approve,
    /// It goes back to the person, with what they are to put right.
    Return(&'a str),
    /// It is refused, with the reason.
    Reject(&'a str),
}

/// The id of the mail that tells of a decision.
pub(crate) const MAIL: &str = "mail-decision";

/// Who decides, and what they had before them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Officer<'a> {
    /// The national id of a member of staff, so that nobody decides their own request.
    pub national_id: Option<&'a NationalId>,
    /// The [`record_version`] of the data that they saw, if they decide on a single request.
    pub saw: Option<&'a str>,
}

/// A request and its person, both read under that person's lock.
#[derive(Debug)]
#[expect(missing_docs, reason = "the types say it all")]
pub struct LockedRequest {
    pub locked: LockedPerson,
    pub person: Person,
    pub request: Request,
}

/// Why a request was not decided.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum DecisionError {
    #[error("the request has been decided or withdrawn")]
    Decided,
    #[error("nobody decides their own request")]
    Own,
    #[error("the person's data has changed since it was shown")]
    Changed,
    #[error("the request cannot be approved while the person is {0}")]
    Restricted(&'static str),
    #[error("the request cannot be approved while this data is missing: {}", .0.join(", "))]
    Incomplete(Vec<&'static str>),
    #[error("the reason cannot be used: {0}")]
    Reason(#[from] TextError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// The person's record as it will be if this request is approved, or as it was approved.
pub fn proposed(person: &Person, request: Option<&Request>) -> Record {
    if let Some(approved) = request.and_then(|request| Record::from_json(&request.data)) {
        return approved;
    }
    let mut claimed = request.map(Request::claimed).unwrap_or_default();
    let stored = &person.record.particulars;
    // Only staff say which proofs they saw.
    if let Some(claimed) = &mut claimed.organisation
        && let Some(stored) = &stored.organisation
        && claimed.name == stored.name
        && claimed.number == stored.number
    {
        claimed.proofs.clone_from(&stored.proofs);
    }
    Record { particulars: claimed.over(stored), ..person.record.clone() }
}

/// A short value that changes whenever the record does, and reveals nothing about it.
pub fn record_version(conn: &Connection, record: &Record) -> String {
    let json = record.to_json().to_string();
    let hash = conn.vault().keyed_hash(HashLabel::RecordVersion, &[json.as_bytes()]);
    hex::encode(&hash[..12])
}

/// Decides a request, and tells its person.
pub async fn decide(
    change: &mut Change,
    people_lock: PeopleLock,
    id: RequestId,
    decision: Decision<'_>,
    officer: Officer<'_>,
) -> Result<(), DecisionError> {
    let person = requests::find(change, id).await?.ok_or(DecisionError::Decided)?.person;
    let locked = change.lock_person(person).await?;
    let request = requests::find(change, id).await?.ok_or(DecisionError::Decided)?;
    let mut case = LockedRequest { locked, person: people::get(change, person).await?, request };
    carry_out(change, people_lock, &mut case, decision, officer).await?;
    Ok(tell(change, &case).await?)
}

/// Mails a decision to its person, if they have an address.
pub async fn tell(change: &mut Change, decided: &LockedRequest) -> Result<()> {
    let LockedRequest { person, request, .. } = decided;
    // A deletion sends a mail of its own.
    if request.state == State::Approved && request.kind == Kind::Deletion {
        return Ok(());
    }
    let arguments = [
        ("kind", request.kind.name().into()),
        ("why", request.state.name().into()),
        ("reason", request.reason.clone().unwrap_or_default().into()),
    ];
    people::inform(change, person, MAIL, &arguments).await
}

/// Decides a request and carries the decision out, but sends no mail about it. A refusal has
/// written nothing, so the change can go on with other requests.
pub async fn carry_out(
    change: &mut Change,
    people_lock: PeopleLock,
    case: &mut LockedRequest,
    decision: Decision<'_>,
    officer: Officer<'_>,
) -> Result<(), DecisionError> {
    let LockedRequest { locked, person, request } = case;
    let locked = *locked;
    if !request.is_waiting() {
        return Err(DecisionError::Decided);
    }
    if officer.national_id == Some(&person.record.national_id) {
        return Err(DecisionError::Own);
    }
    let (state, event_kind, reason) = match decision {
        Decision::Approve => (State::Approved, audit::Kind::RequestApproved, None),
        Decision::Return(reason) => (State::Returned, audit::Kind::RequestReturned, Some(reason)),
        Decision::Reject(reason) => (State::Rejected, audit::Kind::RequestRejected, Some(reason)),
    };
    let record = proposed(person, Some(request));
    let is_credential = state == State::Approved && request.kind == Kind::Credential;
    if is_credential {
        require_approvable(change, person, &record, officer)?;
        request.data = record.to_json();
    }
    request.state = state;
    request.reason = reason.map(people::paragraphs).transpose()?;
    if !table::settle(change, locked, request).await? {
        return Err(DecisionError::Decided);
    }

    if is_credential {
        admit(change, people_lock, locked, person, record).await?;
    }
    let event = Event::new(event_kind).about(person.id);
    change.record(event.with("request", request.id).with("kind", request.kind));
    if let Some(applied_at) = person.status.applied_at {
        // An approval ends the application. Any other decision starts its time limit again.
        person.status.applied_at =
            if is_credential { None } else { Some(applied_at.max(change.now())) };
        person.status.save(change, locked).await?;
    }
    if state == State::Approved && request.kind == Kind::Deletion {
        lifecycle::delete_person(change, locked, person, Deletion::Requested).await?;
    }
    Ok(())
}

fn require_approvable(
    conn: &Connection,
    person: &Person,
    record: &Record,
    officer: Officer<'_>,
) -> Result<(), DecisionError> {
    if officer.saw.is_some_and(|saw| saw != record_version(conn, record)) {
        return Err(DecisionError::Changed);
    }
    if !person.status.is_good() {
        return Err(DecisionError::Restricted(person.status.name()));
    }
    let missing = record.missing(conn.settings());
    if !missing.is_empty() {
        return Err(DecisionError::Incomplete(missing));
    }
    Ok(())
}

/// Stores the record of an approved request for a credential, and confirms the e-mail address.
async fn admit(
    change: &mut Change,
    _people_lock: PeopleLock,
    locked: LockedPerson,
    person: &mut Person,
    record: Record,
) -> Result<()> {
    locked.check(person.id)?;
    if record.particulars != person.record.particulars {
        let entry = Entry { particulars: record.particulars, ..Entry::of(person) };
        let applied = update::apply(change, entry, &Source::direct()).await;
        (*person, _) = applied.map_err(UpdateError::into_internal)?;
    }
    if person.email_confirmed_at.is_none() {
        people::confirm_email(change, locked, Confirmer::Ra).await?;
    }
    Ok(())
}

/// Approves a person's request for a credential, filing it if none waits. `false` means that
/// exactly this was approved before, and nothing changed.
pub async fn approve_person(
    change: &mut Change,
    people_lock: PeopleLock,
    id: PersonId,
    officer: Officer<'_>,
) -> Result<bool, DecisionError> {
    let locked = change.lock_person(id).await?;
    let person = people::get(change, id).await?;
    let mut all = requests::all(change, id).await?;
    all.retain(|request| request.kind == Kind::Credential);
    if let Some(waiting) = all.iter().find(|request| request.is_waiting()) {
        decide(change, people_lock, waiting.id, Decision::Approve, officer).await?;
        return Ok(true);
    }
    let is_confirmed = person.record.email.is_none() || person.email_confirmed_at.is_some();
    let record = person.record.to_json();
    let approves_record =
        |request: &Request| request.state == State::Approved && request.data == record;
    if is_confirmed && all.iter().any(approves_record) {
        return Ok(false);
    }
    let filed = table::file(change, locked, Kind::Credential, &json!({})).await?;
    decide(change, people_lock, filed, Decision::Approve, officer).await?;
    Ok(true)
}

/// Puts a person into the officers' queue, unless they wait there or are approved.
pub async fn file(change: &mut Change, id: PersonId) -> Result<bool> {
    let locked = change.lock_person(id).await?;
    let is_open = |request: &Request| {
        request.kind == Kind::Credential && matches!(request.state, State::Filed | State::Approved)
    };
    if requests::all(change, id).await?.iter().any(is_open)
        || people::get(change, id).await?.status.deleted.is_some()
    {
        return Ok(false);
    }
    table::file(change, locked, Kind::Credential, &json!({})).await?;
    Ok(true)
}
