//! Inviting approved people to add a phone, and reminding those who have not.

use std::time::Duration;

use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::person::Person;
use super::{load, notice};
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::ids::PersonId;
use crate::state::Connection;
use crate::{credentials, mail, requests};

/// How many reminders follow an invitation, unless the caller says otherwise.
pub const DEFAULT_REMINDERS: u32 = 2;
/// The most reminders that can follow one.
pub const MAX_REMINDERS: u32 = 5;
/// The time from one mail to the next reminder.
const REMIND_AFTER: Duration = Duration::from_hours(7 * 24);

/// Has an invitation mailed at the pace of [`bulk_mail`](crate::bulk_mail).
pub async fn invite(change: &mut Change, locked: LockedPerson, reminders: u32) -> Result<()> {
    let person = locked.id();
    let reminders = reminders.min(MAX_REMINDERS);
    // The invitation says all that the mail about their approval would.
    mail::withdraw_paced(change, person.0, requests::decision::MAIL).await?;
    let upsert = sql("INSERT INTO invitation (person, invited_at, due_at, is_reminder, reminders)
                      VALUES ($1, $2, $2, 0, $3) ON CONFLICT (person) DO UPDATE
                      SET invited_at = $2, due_at = $2, is_reminder = 0, reminders = $3");
    upsert.bind(person).bind(change.now()).bind(reminders).run(change).await?;
    change.record(Event::new(Kind::PersonInvited).about(person).with("reminders", reminders));
    Ok(())
}

/// When a person was last invited.
pub async fn invited_at(conn: &mut Connection, person: PersonId) -> Result<Option<Time>> {
    sql("SELECT invited_at FROM invitation WHERE person = $1").bind(person).value(conn).await
}

/// Up to `limit` people whose invitation or reminder is due, those who have waited longest first.
pub(crate) async fn due(conn: &mut Connection, limit: u32) -> Result<Vec<PersonId>> {
    let select = sql("SELECT person FROM invitation WHERE due_at <= $1 ORDER BY due_at LIMIT $2");
    select.bind(conn.now()).bind(limit).values(conn).await
}

/// Queues a person's mail that is due, and says whether they still needed it.
pub(crate) async fn send(change: &mut Change, locked: LockedPerson) -> Result<bool> {
    let id = locked.id();
    let select = sql("SELECT is_reminder, reminders FROM invitation WHERE person = $1");
    let Some(row) = select.bind(id).one(change).await? else { return Ok(false) };
    let person = load::get(change, id).await?;
    let is_needed = is_needed(change, &person).await?;
    if is_needed {
        let message = if row.get("is_reminder")? { "mail-reminder" } else { "mail-invitation" };
        notice::inform(change, &person, message, &[]).await?;
    }

    let reminders: u32 = row.get("reminders")?;
    let next_at = (is_needed && reminders > 0).then(|| change.now() + REMIND_AFTER);
    let update = sql("UPDATE invitation SET due_at = $1, is_reminder = 1, reminders = $2
                      WHERE person = $3");
    update.bind(next_at).bind(reminders.saturating_sub(1)).bind(id).run(change).await?;
    Ok(is_needed)
}

/// Somebody who has added a phone since, or can no longer add one, gets no further mail.
async fn is_needed(conn: &mut Connection, person: &Person) -> Result<bool> {
    let since = invited_at(conn, person.id).await?.unwrap_or_default();
    let has_enrolled = |phone: &credentials::Credential| match phone.state {
        credentials::State::Active { .. } => true,
        credentials::State::Deleted | credentials::State::Revoked => phone.claimed_at > since,
        credentials::State::Pending | credentials::State::Abandoned => false,
    };
    Ok(person.status.is_good()
        && requests::is_approved(conn, person.id).await?
        && !credentials::all(conn, person.id).await?.iter().any(has_enrolled))
}
