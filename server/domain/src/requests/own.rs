//! What a person asks for: a credential (M2), a correction (R10), or their deletion (R3).

use std::time::Duration;

use cardpass_protocol::text::TextError;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;
use serde_json::json;

use super::Kind;
use crate::audit::{Change, Event, Kind as Happened};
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
    /// With what the person says of themselves. It enters the register with the approval.
    Credential(&'a Particulars),
    /// The text says what is wrong, and what is right.
    Correction(&'a str),
    /// It needs no reason, but a fresh login.
    Deletion(&'a Fresh<'a>),
}

/// Why a request was not filed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum FilingRefusal {
    Text(TextError),
    /// This required field is missing.
    Missing(&'static str),
    /// One of its kind awaits a decision, or the credential is approved.
    Waiting,
    TooMany,
}

/// Files a request, and tells the person.
pub async fn file(
    change: &mut Change,
    me: &Session,
    wish: NewRequest<'_>,
) -> Result<Result<(), FilingRefusal>> {
    change.lock_person(me.person).await?;
    let mut holder = people::get(change, me.person).await?;
    let (kind, data) = match wish {
        NewRequest::Deletion(_) => (Kind::Deletion, json!({})),
        NewRequest::Correction(typed) => match people::paragraphs(typed) {
            Ok(text) => (Kind::Correction, json!({"text": text})),
            Err(cause) => return Ok(Err(FilingRefusal::Text(cause))),
        },
        NewRequest::Credential(claimed) => {
            let particulars = claimed.clone().over(&holder.record.particulars);
            let missing =
                Record { particulars, ..holder.record.clone() }.missing(change.settings());
            // A user name may be for the office to give.
            if let Some(field) = missing.into_iter().find(|&field| field != "username") {
                return Ok(Err(FilingRefusal::Missing(field)));
            }
            (Kind::Credential, json!({"claimed": claimed}))
        }
    };
    let is_approved = kind == Kind::Credential && super::is_approved(change, me.person).await?;
    if is_approved
        || super::all(change, me.person).await?.iter().any(|it| it.kind == kind && it.is_waiting())
    {
        return Ok(Err(FilingRefusal::Waiting));
    }
    if FILINGS.admit(change, me.person).await?.is_none() {
        return Ok(Err(FilingRefusal::TooMany));
    }
    super::file(change, &[me.person], kind, &data).await?;
    if let Some(at) = &mut holder.status.applied_at {
        *at = change.now();
        holder.status.save(change, holder.id).await?;
    }
    people::notify(
        change,
        &holder,
        "mail-request",
        &[("why", kind.name().into())],
        Urgency::Notice,
    )
    .await?;
    Ok(Ok(()))
}

/// Takes back a person's own request, if it still awaits a decision.
pub async fn withdraw(change: &mut Change, id: RequestId, owner: PersonId) -> Result<bool> {
    let update = sql("UPDATE request SET state = 'withdrawn', decided_at = $1
                      WHERE id = $2 AND person = $3 AND state = 'filed'");
    let is_withdrawn = update.bind(change.now()).bind(id).bind(owner).run(change).await? == 1;
    if is_withdrawn {
        change.record(Event::new(Happened::RequestWithdrawn).about(owner).with("request", id));
    }
    Ok(is_withdrawn)
}

/// Takes back the requests that a person has filed since then. Those that staff filed stay.
pub(crate) async fn withdraw_since(
    change: &mut Change,
    owner: PersonId,
    since: Time,
) -> Result<()> {
    for request in super::all(change, owner).await? {
        let is_own = request.kind != Kind::Credential || request.data.get("claimed").is_some();
        if is_own && request.filed_at >= since {
            withdraw(change, request.id, owner).await?;
        }
    }
    Ok(())
}
