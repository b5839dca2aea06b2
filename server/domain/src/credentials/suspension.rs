//! Why an active credential's codes are refused for now. Each cause is lifted by itself.

use cardpass_protocol::CredentialId;
use cardpass_store::{Result, named, sql};

use super::credential::{Credential, State};
use super::notice::{notify_holder, phone_event};
use crate::audit::{Change, Kind};
use crate::credentials;
use crate::login::session;
use crate::state::Connection;

named! {
    /// A cause of suspension.
    pub enum Cause {
        CardOnHold = "card_on_hold",
        /// The issuer of its card is no longer trusted.
        CardUntrusted = "card_untrusted",
        /// The issuer's staff have suspended its holder.
        Staff = "staff",
        /// Its holder's identity is locked.
        Locked = "locked",
        /// It was reported lost. A card login or the help desk lifts this.
        Lost = "lost",
        /// Two copies of its app have reached the issuer. Nothing lifts this, since nobody can say
        /// which is the holder's.
        Copied = "copied",
    }
}

impl Cause {
    /// Those that end when the credential follows another card.
    pub const OF_THE_CARD: [Self; 2] = [Self::CardOnHold, Self::CardUntrusted];
}

/// A credential's causes, oldest first.
pub async fn causes(conn: &mut Connection, credential: &Credential) -> Result<Vec<Cause>> {
    let select = sql("SELECT cause FROM suspension WHERE credential = $1 ORDER BY since, cause");
    select.bind(credential.id).all(conn).await?.into_iter().map(|mut row| row.take()).collect()
}

/// Adds a cause, and says whether it is new. The caller holds the person's lock.
pub(crate) async fn add(
    change: &mut Change,
    credential: &Credential,
    cause: Cause,
) -> Result<bool> {
    let insert = sql("INSERT INTO suspension (credential, cause, since) VALUES ($1, $2, $3)
                      ON CONFLICT DO NOTHING");
    let added =
        insert.bind(credential.id).bind(cause.name()).bind(change.now()).run(change).await?;
    show_to_verification(change, credential).await.map(|()| added > 0)
}

/// Removes a cause, and says whether it was there. The caller holds the person's lock.
pub(crate) async fn remove(
    change: &mut Change,
    credential: &Credential,
    cause: Cause,
) -> Result<bool> {
    let delete = sql("DELETE FROM suspension WHERE credential = $1 AND cause = $2");
    let removed = delete.bind(credential.id).bind(cause.name()).run(change).await?;
    show_to_verification(change, credential).await.map(|()| removed > 0)
}

async fn show_to_verification(change: &mut Change, credential: &Credential) -> Result<()> {
    let update = sql("UPDATE seed SET suspended = 1 - suspended
                      WHERE person = $1 AND credential = $2
                        AND (suspended = 1) <> EXISTS (SELECT 1 FROM suspension WHERE credential = $2)");
    update.bind(credential.person).bind(credential.id).run(change).await.map(drop)
}

/// Stops an active phone's codes until this cause, and every other, has been lifted.
pub async fn suspend_phone(change: &mut Change, id: CredentialId, cause: Cause) -> Result<()> {
    if let Some(phone) = lock_active(change, id).await?
        && add(change, &phone, cause).await?
    {
        notify_holder(change, &phone, "mail-suspended", cause.name()).await?;
        change.record(phone_event(Kind::PhoneSuspended, &phone).with("cause", cause.name()));
        session::end_of_credential(change, phone.person, id).await?;
    }
    Ok(())
}

/// Lifts one cause of a phone's suspension. The holder is told if it was the last.
pub async fn lift_suspension(change: &mut Change, id: CredentialId, cause: Cause) -> Result<()> {
    if let Some(phone) = lock_active(change, id).await?.filter(|phone| phone.is_suspended)
        && remove(change, &phone, cause).await?
    {
        if causes(change, &phone).await?.is_empty() {
            notify_holder(change, &phone, "mail-restored", cause.name()).await?;
        }
        change.record(phone_event(Kind::SuspensionLifted, &phone).with("cause", cause.name()));
    }
    Ok(())
}

pub async fn lock_active(change: &mut Change, id: CredentialId) -> Result<Option<Credential>> {
    let Some(found) = credentials::find(change, id).await? else { return Ok(None) };
    change.lock_person(found.person).await?;
    Ok(credentials::find(change, id).await?.filter(|it| matches!(it.state, State::Active { .. })))
}
