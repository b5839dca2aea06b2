//! Writing to the table of requests.

use cardpass_store::{BulkRows, Result, row, sql};
use serde_json::{Value, json};

use super::lookup::without_any;
use super::request::{Kind, Request, associated_data, reason_associated_data};
use crate::audit::{self, Change, Event, LockedPeople, LockedPerson};
use crate::ids::{PersonId, RequestId};

/// Files a request for a credential for each of these people who is [`without_any`], and says for
/// how many. `_locked` covers all of them but those whom this very change has added.
pub async fn file_for(
    change: &mut Change,
    _locked: &LockedPeople,
    people: &[PersonId],
) -> Result<usize> {
    let people = without_any(change, people).await?;
    let filed = insert(change, &people, Kind::Credential, &json!({})).await?;
    Ok(filed.len())
}

/// Files one request.
pub(super) async fn file(
    change: &mut Change,
    locked: LockedPerson,
    kind: Kind,
    data: &Value,
) -> Result<RequestId> {
    let filed = insert(change, &[locked.id()], kind, data).await?;
    Ok(filed[0])
}

async fn insert(
    change: &mut Change,
    people: &[PersonId],
    kind: Kind,
    data: &Value,
) -> Result<Vec<RequestId>> {
    let mut ids = Vec::new();
    let mut rows = Vec::new();
    for &person in people {
        let id = RequestId::generate();
        let sealed = change.vault().seal_json(associated_data(id, person), data);
        rows.push(row![id, person, kind, sealed, change.now()]);
        let event = Event::new(audit::Kind::RequestFiled).about(person);
        change.record(event.with("request", id).with("kind", kind));
        ids.push(id);
    }
    let insert = "INSERT INTO request (id, person, kind, sealed_data, filed_at, state)
                  SELECT *, 'filed' FROM given";
    BulkRows::new("id, person, kind, sealed_data, filed_at", rows).run(insert, change).await?;
    Ok(ids)
}

/// Stores the state, data and reason of a decided request. `false` means that it no longer waited.
pub(super) async fn settle(
    change: &mut Change,
    locked: LockedPerson,
    decided: &Request,
) -> Result<bool> {
    locked.check(decided.person)?;
    let Request { id, person, state, .. } = *decided;
    let vault = change.vault();
    let data = vault.seal_json(associated_data(id, person), &decided.data);
    let binding = reason_associated_data(id, person);
    let reason = decided.reason.as_ref().map(|reason| vault.seal_json(binding, reason));
    // An approval holds for longer than the audit log is kept, so the request itself names its
    // officer, for an assessor to check (M2, M18).
    let update = sql("UPDATE request SET state = $1, sealed_data = $2, sealed_reason = $3,
                          decided_at = $4, decided_by = $5 WHERE id = $6 AND state = 'filed'");
    let update = update.bind(state).bind(data).bind(reason);
    let update = update.bind(change.now()).bind(change.actor().to_string()).bind(id);
    Ok(update.run(change).await? == 1)
}

/// A deleted person's requests no longer wait, and their approval covers no further phone.
pub(crate) async fn lapse(change: &mut Change, locked: LockedPerson) -> Result<()> {
    let person = locked.id();
    let update = sql("UPDATE request SET state = 'lapsed', decided_at = coalesce(decided_at, $2)
                      WHERE person = $1
                        AND (state = 'filed' OR kind = 'credential' AND state = 'approved')");
    update.bind(person).bind(change.now()).run(change).await?;
    Ok(())
}
