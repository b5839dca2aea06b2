//! An officer decides a request (M2, R3, R10).

use cardpass_pki::NationalId;
use cardpass_protocol::text::TextError;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{InternalError, Result};
use serde_json::json;

use super::{Kind, Request, State};
use crate::audit::{Change, Event, Kind as Happened};
use crate::ids::{PersonId, RequestId};
use crate::people::status::Deletion;
use crate::people::update::{self, Entry, Source, UpdateError};
use crate::people::{self, Confirmer, Person, Record};
use crate::state::Connection;
use crate::{lifecycle, requests};

/// What an officer decides.
#[derive(Debug, Clone, Copy)]
pub enum Decision<'a> {
    /// A credential's data enters the register, and its e-mail address counts as confirmed. A
    /// deletion is carried out. A correction has been made.
    Approve,
    /// With what the person is to put right.
    Return(&'a str),
    /// With the reason.
    Reject(&'a str),
}

/// Who decides, and what they had before them.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Officer<'a> {
    pub national_id: &'a NationalId,
    /// The [`stamp`] of the data that they saw.
    pub saw: &'a str,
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
    Barred(&'static str),
    #[error("the request cannot be approved while this data is missing: {}", .0.join(", "))]
    Incomplete(Vec<&'static str>),
    #[error("the reason cannot be used: {0}")]
    Reason(#[from] TextError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// The entry as it will stand if this request is approved, or as it was approved.
pub fn proposed(person: &Person, request: Option<&Request>) -> Record {
    let (mut claimed, held) =
        (request.map(Request::claimed).unwrap_or_default(), &person.record.particulars);
    // Only staff say which proofs they saw.
    if let Some((claimed, held)) = claimed.organisation.as_mut().zip(held.organisation.as_ref())
        && (&claimed.name, &claimed.number) == (&held.name, &held.number)
    {
        claimed.proofs.clone_from(&held.proofs);
    }
    let approved = request.and_then(|it| Record::from_json(&it.data));
    approved.unwrap_or_else(|| Record { particulars: claimed.over(held), ..person.record.clone() })
}

/// A short value that changes with a record, and says nothing of it.
pub fn stamp(conn: &Connection, record: &Record) -> String {
    hex::encode(
        &conn
            .vault()
            .keyed_hash(HashLabel::RecordVersion, &[record.to_json().to_string().as_bytes()])[..12],
    )
}

/// Decides a request, and tells its person. An operator is no `officer`. The change must have begun
/// with [`super::lock`], and is to be dropped after an error.
pub async fn decide(
    change: &mut Change,
    id: RequestId,
    decision: Decision<'_>,
    officer: Option<Officer<'_>>,
) -> Result<Person, DecisionError> {
    let (person, request) = take(change, id, decision, officer).await?;
    if request.state != State::Approved || request.kind != Kind::Deletion {
        let arguments = [
            ("kind", request.kind.name().into()),
            ("why", request.state.name().into()),
            ("reason", request.reason.unwrap_or_default().into()),
        ];
        people::inform(change, &person, "mail-decision", &arguments).await?;
    }
    Ok(person)
}

async fn take(
    change: &mut Change,
    id: RequestId,
    decision: Decision<'_>,
    officer: Option<Officer<'_>>,
) -> Result<(Person, Request), DecisionError> {
    let whose = requests::find(change, id).await?.ok_or(DecisionError::Decided)?.person;
    change.lock_person(whose).await?;
    let found = requests::find(change, id).await?.filter(Request::is_waiting);
    let mut request = found.ok_or(DecisionError::Decided)?;
    let mut person = people::get(change, whose).await?;
    let record = proposed(&person, Some(&request));
    if officer.is_some_and(|it| *it.national_id == record.national_id) {
        return Err(DecisionError::Own);
    }
    let (state, happened, reason) = match decision {
        Decision::Approve => (State::Approved, Happened::RequestApproved, None),
        Decision::Return(reason) => (State::Returned, Happened::RequestReturned, Some(reason)),
        Decision::Reject(reason) => (State::Rejected, Happened::RequestRejected, Some(reason)),
    };
    (request.state, request.reason) = (state, reason.map(people::paragraphs).transpose()?);
    let is_credential = (state, request.kind) == (State::Approved, Kind::Credential);
    if is_credential {
        if officer.is_some_and(|it| it.saw != stamp(change, &record)) {
            return Err(DecisionError::Changed);
        }
        request.data = record.to_json();
        person = admit(change, &person, record).await?;
    }
    if !requests::settle(change, &request).await? {
        return Err(DecisionError::Decided);
    }
    change.record(Event::new(happened).about(whose).with("request", id).with("kind", request.kind));
    if let Some(at) = person.status.applied_at.take() {
        person.status.applied_at = (!is_credential).then(|| at.max(change.now()));
        person.status.save(change, whose).await?;
    }
    if (state, request.kind) == (State::Approved, Kind::Deletion) {
        lifecycle::delete_person(change, &mut person, Deletion::Requested).await?;
    }
    Ok((person, request))
}

async fn admit(
    change: &mut Change,
    person: &Person,
    record: Record,
) -> Result<Person, DecisionError> {
    let missing = record.missing(change.settings());
    if !person.status.is_good() {
        return Err(DecisionError::Barred(person.status.name()));
    } else if !missing.is_empty() {
        return Err(DecisionError::Incomplete(missing));
    }
    let entry = Entry { particulars: record.particulars, ..Entry::of(person) };
    update::apply(change, entry, &Source::direct()).await.map_err(UpdateError::into_fault)?;
    if person.email_confirmed_at.is_none() {
        people::confirm_email(change, person.id, Confirmer::Ra).await?;
    }
    Ok(people::get(change, person.id).await?)
}

/// Approves a person's request for a credential, filing it if none waits. `false` means that
/// exactly this was approved before, and nothing changed. The change must have begun with
/// [`super::lock`].
pub async fn approve_person(
    change: &mut Change,
    id: PersonId,
    officer: Option<Officer<'_>>,
) -> Result<bool, DecisionError> {
    change.lock_person(id).await?;
    let (person, mut all) = (people::get(change, id).await?, requests::all(change, id).await?);
    all.retain(|it| it.kind == Kind::Credential);
    if let Some(waiting) = all.iter().find(|it| it.is_waiting()) {
        return decide(change, waiting.id, Decision::Approve, officer).await.map(|_| true);
    }
    let is_confirmed = person.record.email.is_none() || person.email_confirmed_at.is_some();
    if is_confirmed
        && all.iter().any(|it| it.state == State::Approved && it.data == person.record.to_json())
    {
        return Ok(false);
    }
    // The person is at the desk, and waits for no mail.
    let filed = requests::file(change, &[id], Kind::Credential, &json!({})).await?;
    take(change, filed[0], Decision::Approve, officer).await.map(|_| true)
}

/// Puts a person into the officers' queue, unless they wait there or are approved.
pub async fn file(change: &mut Change, id: PersonId) -> Result<bool> {
    change.lock_person(id).await?;
    let is_open = |it: &Request| {
        it.kind == Kind::Credential && matches!(it.state, State::Filed | State::Approved)
    };
    if requests::all(change, id).await?.iter().any(is_open)
        || people::get(change, id).await?.status.deleted.is_some()
    {
        return Ok(false);
    }
    requests::file(change, &[id], Kind::Credential, &json!({})).await.map(|_| true)
}
