//! The true causes of refusals, for staff. A relying party is told less, so that it cannot learn who
//! exists or who is suspended.

use std::collections::HashMap;
use std::time::Duration;

use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{BulkRows, Result, named, row};

use crate::audit::{Actor, Change, Event, Kind};
use crate::credentials;
use crate::ids::{PartyId, PersonId};
use crate::people::attempts::Limit;
use crate::people::{self, Handle};
use crate::state::{AppState, Connection};

/// Anybody can cause any number of refusals, so only this many of one kind get audit events.
const RECORDED: Limit =
    Limit { label: HashLabel::Refusals, tries: 10, window: Duration::from_mins(1) };

named! {
    /// Why a party is told `no_credential` of a person who is registered.
    pub enum Cause {
        /// They are deleted.
        Deleted = "deleted",
        /// Staff have suspended them.
        Suspended = "suspended",
        /// They are locked.
        Locked = "locked",
        /// They have no active phone.
        NoPhone = "no_phone",
        /// Each of their phones is suspended.
        PhoneSuspended = "phone_suspended",
        /// They lack an affiliation that the party needs.
        NotAdmitted = "not_admitted",
    }
}

/// Why each of these people has no phone that works.
pub(crate) async fn without_phones(
    conn: &mut Connection,
    people: impl IntoIterator<Item = PersonId>,
) -> Result<HashMap<PersonId, Cause>> {
    let select = "SELECT p.id, CASE
            WHEN p.deleted_at IS NOT NULL THEN 'deleted'
            WHEN p.suspended = 1 THEN 'suspended'
            WHEN p.locked_for IS NOT NULL THEN 'locked'
            WHEN EXISTS (SELECT 1 FROM seed WHERE person = p.id) THEN 'phone_suspended'
            ELSE 'no_phone' END AS cause
        FROM given CROSS JOIN person p WHERE p.id = wanted";
    let wanted = BulkRows::new("wanted", people.into_iter().map(|id| row![id]));
    let rows = wanted.run(select, conn).await?;
    rows.iter().map(|row| Ok((row.get("id")?, row.get("cause")?))).collect()
}

/// Why some or all of a person's phones do not work. `None` if they have phones, and all work.
pub async fn stopped_phones(conn: &mut Connection, person: PersonId) -> Result<Option<Cause>> {
    let phones = credentials::active(conn, person).await?;
    if !phones.is_empty() && phones.iter().all(|phone| !phone.is_suspended) {
        return Ok(None);
    }
    without_phone(conn, person).await.map(Some)
}

/// [`without_phones`] for one person.
pub(crate) async fn without_phone(conn: &mut Connection, person: PersonId) -> Result<Cause> {
    Ok(without_phones(conn, [person]).await?.remove(&person).unwrap_or(Cause::NoPhone))
}

/// Records a refusal, unless the same one has been recorded too often within the last minute.
pub async fn record(change: &mut Change, event: Event) -> Result<()> {
    let summary = format!("{} {}", change.actor(), event.summary());
    if RECORDED.admit_under(change, None, &[summary.as_bytes()]).await?.is_some() {
        change.record(event);
    }
    Ok(())
}

/// Records why a person was not logged in to a party, and commits.
pub async fn record_sign_on(
    app: &AppState,
    actor: Actor,
    party: PartyId,
    person: PersonId,
    reason: &str,
) -> Result<()> {
    let mut change = Change::begin(app, actor).await?;
    let event = Event::new(Kind::SignOnRefused).about(person).with("party", party);
    record(&mut change, event.with("reason", reason)).await?;
    change.commit().await
}

/// For a name that a party does not know. If somebody has chosen it as their own user name, this
/// records that the party takes no such names.
pub(crate) async fn record_unknown_name(
    change: &mut Change,
    party: PartyId,
    handle: &Handle,
) -> Result<()> {
    let Some(named) = people::resolve(change, &[handle]).await?.pop().flatten() else {
        return Ok(());
    };
    record(change, name_refused(party, named.person)).await
}

/// The event of a user name that its person chose, at a party that takes no such names.
pub(crate) fn name_refused(party: PartyId, person: PersonId) -> Event {
    Event::new(Kind::NameRefused).about(person).with("party", party)
}
