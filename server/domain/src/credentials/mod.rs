//! The record of each phone (M7), from its claim to its end.

pub mod activation;
mod carry_over;
mod check_in;
mod credential;
mod deletion;
mod follow_card;
mod level;
mod loss;
mod notice;
mod online_pin;
mod phone_requests;
pub mod push;
mod replacement;
mod revision;
mod revocation;
pub mod seed;
pub mod suspension;
mod token;

use std::time::Duration;

use cardpass_protocol::text::{MAX_NAME, TextError, line};
use cardpass_protocol::{CredentialId, Level, Seed, SeedProtection, Step};
use cardpass_store::{InternalError, Result, generate_id, sql};

pub use carry_over::{CarriedOver, Outlook, carry_over, outlooks};
pub use check_in::{CheckInRefusal, CheckedIn, check_in, is_late};
pub use credential::{Credential, State};
pub use deletion::delete_phone;
pub use follow_card::follow_next_card;
pub use level::{RaiseRefusal, highest_level, raise_level};
pub use loss::{find_again, lift_losses, report_loss_by_link, report_loss_by_password};
pub use notice::phone_event;
pub use phone_requests::{PhoneRefusal, PhoneRequest, serve_phone};
pub use replacement::confirm_phone;
pub use revision::{NextRevision, Revision};
pub use revocation::revoke_phone;
pub use token::Rotation;

use crate::audit::{Change, Event, Kind};
use crate::ids::{CardId, PersonId};
use crate::state::Connection;
use credential::Phone;

/// How long after its claim a phone's first code can be typed.
pub const CONFIRM_WITHIN: Duration = Duration::from_mins(10);

macro_rules! select_credentials {
    ($rest:literal) => {
        sql(concat!(
            "SELECT c.id, c.person, c.state, c.activated_at, c.phone_name, c.app, c.protection,
                    c.device_key, c.has_software_keys, c.card, coalesce(s.level, c.first_level),
                    c.claimed_at, s.suspended, s.last_step, coalesce(s.last_use, c.last_use),
                    CAST(length(c.sealed_push_address) AS BIGINT)
             FROM credential c LEFT JOIN seed s ON s.person = c.person AND s.credential = c.id ",
            $rest
        ))
    };
}

/// A credential, whatever its state and whoever's it is.
pub async fn find(conn: &mut Connection, id: CredentialId) -> Result<Option<Credential>> {
    select_credentials!("WHERE c.id = $1")
        .bind(id)
        .one(conn)
        .await?
        .map(Credential::read)
        .transpose()
}

/// A credential that was once active, if it is this person's.
pub async fn find_own(
    conn: &mut Connection,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    let was_active = |it: &Credential| !matches!(it.state, State::Pending | State::Abandoned);
    Ok(find(conn, id).await?.filter(|it| it.person == owner && was_active(it)))
}

/// An active credential, if it is this person's.
pub async fn find_active(
    conn: &mut Connection,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    Ok(find_own(conn, id, owner).await?.filter(|it| matches!(it.state, State::Active { .. })))
}

/// An active credential that is not suspended, if it is this person's.
pub async fn find_working(
    conn: &mut Connection,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    Ok(find_active(conn, id, owner).await?.filter(|phone| !phone.is_suspended))
}

/// A person's active credentials, oldest first.
pub async fn active(conn: &mut Connection, owner: PersonId) -> Result<Vec<Credential>> {
    let select = select_credentials!(
        "WHERE c.person = $1 AND c.state = 'active' ORDER BY c.activated_at, c.id"
    );
    select.bind(owner).all(conn).await?.into_iter().map(Credential::read).collect()
}

/// Every credential that a person has had, oldest first.
pub async fn all(conn: &mut Connection, owner: PersonId) -> Result<Vec<Credential>> {
    let select = select_credentials!("WHERE c.person = $1 ORDER BY c.claimed_at, c.id");
    select.bind(owner).all(conn).await?.into_iter().map(Credential::read).collect()
}

/// Gives a person's own active phone another name. `false` means that they have no such phone.
pub async fn rename(
    change: &mut Change,
    id: CredentialId,
    owner: PersonId,
    typed: &str,
) -> Result<Result<bool, TextError>> {
    let name = match line(typed, MAX_NAME) {
        Ok(name) => name,
        Err(cause) => return Ok(Err(cause)),
    };
    let update = sql("UPDATE credential SET phone_name = $1
                      WHERE id = $2 AND person = $3 AND state = 'active'");
    let is_renamed = update.bind(name).bind(id).bind(owner).run(change).await? == 1;
    if is_renamed {
        let event = Event::new(Kind::PhoneRenamed).about(owner).with("credential", id);
        change.record(event.personal("phone_name", name));
    }
    Ok(Ok(is_renamed))
}

/// Records a phone that has claimed. It is listed nowhere and has no seed yet.
pub(crate) async fn begin(
    change: &mut Change,
    person: PersonId,
    card: CardId,
    level: Level,
    phone: &Phone,
) -> Result<CredentialId> {
    let id = CredentialId(generate_id());
    sql("INSERT INTO credential (id, person, state, phone_name, app, protection, device_key, card,
                                 first_level, claimed_at, has_software_keys)
         VALUES ($1, $2, 'pending', $3, $4, $5, $6, $7, $8, $9, $10)")
    .bind(id)
    .bind(person)
    .bind(phone.name.as_str())
    .bind(phone.app.as_str())
    .bind(phone.protection.name())
    .bind(phone.device_key.as_bytes())
    .bind(card)
    .bind(level.min(phone.max_level()))
    .bind(change.now())
    .bind(i64::from(phone.has_software_keys))
    .run(change)
    .await?;
    Ok(id)
}

/// Makes a pending credential active, with the step of its first code spent.
pub(crate) async fn activate(
    change: &mut Change,
    credential: &Credential,
    secret: &Seed,
    first_step: Step,
) -> Result<()> {
    let update = sql("UPDATE credential SET state = 'active', activated_at = $1
                      WHERE id = $2 AND state = 'pending'");
    if update.bind(change.now()).bind(credential.id).run(change).await? != 1 {
        return Err(InternalError::Damaged("activation, whose credential is not pending"));
    }
    seed::store(change, credential, secret, first_step).await
}

/// Ends a credential that never became active.
pub(crate) async fn abandon(change: &mut Change, id: CredentialId) -> Result<()> {
    let update =
        sql("UPDATE credential SET state = 'abandoned', ended_at = $1, sealed_push_address = NULL
                      WHERE id = $2 AND state = 'pending'");
    update.bind(change.now()).bind(id).run(change).await.map(drop)
}

/// Deletes an active credential. The caller holds the person's lock.
pub(crate) async fn delete(change: &mut Change, credential: &Credential) -> Result<()> {
    end(change, credential, "deleted").await
}

/// Ends an active credential that nobody has deleted. The caller holds the person's lock.
pub(crate) async fn revoke(change: &mut Change, credential: &Credential) -> Result<()> {
    end(change, credential, "revoked").await
}

async fn end(change: &mut Change, credential: &Credential, state: &str) -> Result<()> {
    let update = sql("UPDATE credential SET state = $1, ended_at = $2, sealed_push_address = NULL,
                          last_use = (SELECT last_use FROM seed WHERE person = $4 AND credential = $3)
                      WHERE id = $3");
    update
        .bind(state)
        .bind(change.now())
        .bind(credential.id)
        .bind(credential.person)
        .run(change)
        .await?;
    sql("DELETE FROM suspension WHERE credential = $1").bind(credential.id).run(change).await?;
    seed::erase(change, credential).await
}

/// Records what the phone says now guards its seed.
pub(crate) async fn set_protection(
    change: &mut Change,
    id: CredentialId,
    protection: SeedProtection,
) -> Result<()> {
    let update = sql("UPDATE credential SET protection = $1 WHERE id = $2");
    update.bind(protection.name()).bind(id).run(change).await.map(drop)
}

/// Counts an online PIN, and returns how many in a row have now been wrong.
pub(crate) async fn count_pin(change: &mut Change, id: CredentialId, is_right: bool) -> Result<u8> {
    let update = if is_right {
        "UPDATE credential SET wrong_pins = 0 WHERE id = $1 RETURNING wrong_pins"
    } else {
        "UPDATE credential SET wrong_pins = wrong_pins + 1 WHERE id = $1 RETURNING wrong_pins"
    };
    let count: Option<i64> = sql(update).bind(id).value(change).await?;
    count.and_then(|count| count.try_into().ok()).ok_or(InternalError::Damaged("credential"))
}

/// Has an active credential follow another card, at this level.
pub(crate) async fn move_to(
    change: &mut Change,
    credential: &Credential,
    card: CardId,
    level: Level,
) -> Result<()> {
    let update = sql("UPDATE credential SET card = $1 WHERE id = $2");
    update.bind(card).bind(credential.id).run(change).await?;
    let update = sql("UPDATE seed SET level = $1 WHERE person = $2 AND credential = $3");
    update.bind(level).bind(credential.person).bind(credential.id).run(change).await.map(drop)
}
