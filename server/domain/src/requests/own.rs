//! What a person asks for: a credential (M2), a correction (R10), or their deletion (R3).

use std::time::Duration;

use cardpass_protocol::text::TextError;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;
use serde_json::json;

use super::request::{Kind, Request};
use super::{lookup, table};
use crate::audit::restorable::RequestWithdrawn;
use crate::audit::{Change, LockedPerson};
use crate::ids::{PersonId, RequestId};
use crate::login::session::{Fresh, Session};
use crate::mail::Urgency;
use crate::people::attempts::Limit;
use crate::people::{self, Particulars, Record};

const FILINGS: Limit =
    Limit { label: HashLabel::Requests, tries: 10, window: Duration::from_hours(1) };

/// What is asked for.
#[derive(Clone, Copy)]
pub enum NewRequest<'a> {
    /// A credential, with what the person says about themselves. That enters their record with the
    /// approval.
    Credential(&'a Particulars),
    /// A correction. The text says what is wrong, and what is right.
    Correction(&'a str),
    /// Their deletion. It needs no reason, but a fresh login.
    Deletion(&'a Fresh<'a>),
}

/// Why a request was not filed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FilingRefusal {
    /// The text of a correction cannot be used.
    Text(TextError),
    /// This required field is missing.
    Missing(&'static str),
    /// One of its kind awaits a decision, or the credential is approved.
    Waiting,
    /// The person has filed too many within the last hour.
    TooMany,
}

/// Files a request, and tells the person.
pub async fn file(
    change: &mut Change,
    me: &Session,
    asked: NewRequest<'_>,
) -> Result<Result<(), FilingRefusal>> {
    let locked = change.lock_person(me.person).await?;
    let mut holder = people::get(change, me.person).await?;
    let (kind, data) = match asked {
        NewRequest::Deletion(_) => (Kind::Deletion, json!({})),
        NewRequest::Correction(typed) => match people::paragraphs(typed) {
            Ok(text) => (Kind::Correction, json!({"text": text})),
            Err(cause) => return Ok(Err(FilingRefusal::Text(cause))),
        },
        NewRequest::Credential(claimed) => {
            let particulars = claimed.clone().over(&holder.record.particulars);
            let missing =
                Record { particulars, ..holder.record.clone() }.missing(change.settings());
            // A user name is not required here, since the office may be the one to give it.
            if let Some(field) = missing.into_iter().find(|&field| field != "username") {
                return Ok(Err(FilingRefusal::Missing(field)));
            }
            (Kind::Credential, json!({"claimed": claimed}))
        }
    };
    let is_approved = kind == Kind::Credential && lookup::is_approved(change, me.person).await?;
    let is_waiting = |request: &Request| request.kind == kind && request.is_waiting();
    if is_approved || lookup::all(change, me.person).await?.iter().any(is_waiting) {
        return Ok(Err(FilingRefusal::Waiting));
    }
    if FILINGS.admit(change, locked).await?.is_none() {
        return Ok(Err(FilingRefusal::TooMany));
    }
    table::file(change, locked, kind, &data).await?;
    if holder.status.applied_at.is_some() {
        holder.status.applied_at = Some(change.now());
        holder.status.save(change, locked).await?;
    }
    let arguments = [("why", kind.name().into())];
    people::notify(change, &holder, "mail-request", &arguments, Urgency::Notice).await?;
    Ok(Ok(()))
}

/// Takes back a person's own request, if it still awaits a decision.
pub async fn withdraw(change: &mut Change, id: RequestId, owner: PersonId) -> Result<bool> {
    let update = sql("UPDATE request SET state = 'withdrawn', decided_at = $1
                      WHERE id = $2 AND person = $3 AND state = 'filed'");
    let is_withdrawn = update.bind(change.now()).bind(id).bind(owner).run(change).await? == 1;
    if is_withdrawn {
        change.record(RequestWithdrawn { person: owner, request: id }.into());
    }
    Ok(is_withdrawn)
}

/// Takes back the requests that a person has filed since then. Those that staff filed stay.
pub(crate) async fn withdraw_since(
    change: &mut Change,
    locked: LockedPerson,
    since: Time,
) -> Result<()> {
    let owner = locked.id();
    for request in lookup::all(change, owner).await? {
        let is_own = request.kind != Kind::Credential || request.data.get("claimed").is_some();
        if is_own && request.filed_at >= since {
            withdraw(change, request.id, owner).await?;
        }
    }
    Ok(())
}
