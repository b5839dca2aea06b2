//! Why an active credential's codes are refused for now. Each cause is lifted separately.

use cardpass_protocol::CredentialId;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::credential::Credential;
use super::notice::notify_holder;
use crate::ids::PersonId;
use crate::login::session_end::SessionEnd;

pub use super::suspension_cause::Cause;
use crate::audit::restorable::{PhoneSuspended, SuspensionLifted};
use crate::audit::{Change, LockedPerson};
use crate::credentials;
use crate::login::session;
use crate::state::Connection;

/// A credential's causes, oldest first.
pub async fn causes(conn: &mut Connection, credential: &Credential) -> Result<Vec<Cause>> {
    let select = sql("SELECT cause FROM suspension WHERE credential = $1 ORDER BY since, cause");
    select.bind(credential.id).values(conn).await
}

/// When the newest cause began that any of a person's phones still has.
pub async fn latest(conn: &mut Connection, person: PersonId) -> Result<Option<Time>> {
    let select = sql("SELECT s.since FROM credential c JOIN suspension s ON s.credential = c.id
                      WHERE c.person = $1 ORDER BY s.since DESC LIMIT 1");
    select.bind(person).value(conn).await
}

/// Adds a cause, and says whether it is new.
pub(crate) async fn add(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
    cause: Cause,
) -> Result<bool> {
    locked.check(credential.person)?;
    let insert = sql("INSERT INTO suspension (credential, cause, since) VALUES ($1, $2, $3)
                      ON CONFLICT DO NOTHING");
    let added =
        insert.bind(credential.id).bind(cause.name()).bind(change.now()).run(change).await?;
    show_to_verification(change, locked, credential).await?;
    Ok(added > 0)
}

/// Removes a cause, and says whether it was there.
pub(crate) async fn remove(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
    cause: Cause,
) -> Result<bool> {
    locked.check(credential.person)?;
    let delete = sql("DELETE FROM suspension WHERE credential = $1 AND cause = $2");
    let removed = delete.bind(credential.id).bind(cause.name()).run(change).await?;
    show_to_verification(change, locked, credential).await?;
    Ok(removed > 0)
}

/// Sets the flag beside the seed, which is all that verification reads of a suspension.
async fn show_to_verification(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
) -> Result<()> {
    let update = sql("UPDATE seed SET suspended = 1 - suspended
                      WHERE person = $1 AND credential = $2
                        AND (suspended = 1)
                            <> EXISTS (SELECT 1 FROM suspension WHERE credential = $2)");
    update.bind(locked.id()).bind(credential.id).run(change).await?;
    Ok(())
}

/// Stops an active phone's codes until this cause, and every other, has been lifted.
pub async fn suspend_phone(change: &mut Change, id: CredentialId, cause: Cause) -> Result<()> {
    if let Some(LockedPhone { locked, phone }) = lock_active(change, id).await?
        && add(change, locked, &phone, cause).await?
    {
        notify_holder(change, &phone, "mail-suspended", cause.name()).await?;
        let event = PhoneSuspended { person: phone.person, credential: phone.id, cause };
        change.record(event.into());
        session::end_of_credential(change, locked, id, SessionEnd::PhoneSuspended).await?;
    }
    Ok(())
}

/// Lifts one cause of a phone's suspension. The holder is told if it was the last.
pub async fn lift_suspension(change: &mut Change, id: CredentialId, cause: Cause) -> Result<()> {
    if let Some(LockedPhone { locked, phone }) = lock_active(change, id).await?
        && phone.is_suspended
        && remove(change, locked, &phone, cause).await?
    {
        if causes(change, &phone).await?.is_empty() {
            notify_holder(change, &phone, "mail-restored", cause.name()).await?;
        }
        let event = SuspensionLifted { person: phone.person, credential: phone.id, cause };
        change.record(event.into());
    }
    Ok(())
}

/// An active phone, read under its holder's lock.
#[derive(Debug)]
pub struct LockedPhone {
    /// The holder's lock.
    pub locked: LockedPerson,
    /// The phone.
    pub phone: Credential,
}

/// Locks a phone's holder, and returns the phone if it is active then.
pub async fn lock_active(change: &mut Change, id: CredentialId) -> Result<Option<LockedPhone>> {
    let Some(found) = credentials::find(change, id).await? else { return Ok(None) };
    let locked = change.lock_person(found.person).await?;
    let phone = credentials::find(change, id).await?.filter(Credential::is_active);
    Ok(phone.map(|phone| LockedPhone { locked, phone }))
}
