//! Writing to the table of credentials (M7). The callers send the mail and record the events.

use cardpass_protocol::{CredentialId, Level, Seed, SeedProtection, Step};
use cardpass_store::{InternalError, Result, generate_id, sql};

use super::credential::{Credential, Phone};
use super::seed;
use crate::audit::{Change, LockedPerson};
use crate::ids::CardId;

/// Records a phone that has claimed. It is listed nowhere and has no seed yet.
pub(crate) async fn begin(
    change: &mut Change,
    locked: LockedPerson,
    card: CardId,
    level: Level,
    phone: &Phone,
) -> Result<CredentialId> {
    let person = locked.id();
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
    locked: LockedPerson,
    credential: &Credential,
    secret: &Seed,
    first_step: Step,
) -> Result<()> {
    locked.check(credential.person)?;
    let update = sql("UPDATE credential SET state = 'active', activated_at = $1
                      WHERE id = $2 AND state = 'pending'");
    if update.bind(change.now()).bind(credential.id).run(change).await? != 1 {
        return Err(InternalError::Damaged("activation, whose credential is not pending"));
    }
    seed::store(change, locked, credential, secret, first_step).await
}

/// Ends a credential that never became active.
pub(crate) async fn abandon(
    change: &mut Change,
    _locked: LockedPerson,
    id: CredentialId,
) -> Result<()> {
    let update = sql("UPDATE credential SET state = 'abandoned', sealed_push_address = NULL
                      WHERE id = $1 AND state = 'pending'");
    update.bind(id).run(change).await?;
    Ok(())
}

/// Deletes an active credential.
pub(crate) async fn delete(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
) -> Result<()> {
    end(change, locked, credential, "deleted").await
}

/// Ends an active credential that nobody has deleted.
pub(crate) async fn revoke(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
) -> Result<()> {
    end(change, locked, credential, "revoked").await
}

async fn end(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
    state: &str,
) -> Result<()> {
    locked.check(credential.person)?;
    let update = sql("UPDATE credential SET state = $1, sealed_push_address = NULL,
                          last_use = (SELECT last_use FROM seed
                                      WHERE person = $3 AND credential = $2)
                      WHERE id = $2");
    update.bind(state).bind(credential.id).bind(credential.person).run(change).await?;
    sql("DELETE FROM suspension WHERE credential = $1").bind(credential.id).run(change).await?;
    seed::erase(change, locked, credential).await
}

/// Records what the phone says now guards its seed.
pub(super) async fn set_protection(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
    protection: SeedProtection,
) -> Result<()> {
    locked.check(credential.person)?;
    let update = sql("UPDATE credential SET protection = $1 WHERE id = $2");
    update.bind(protection.name()).bind(credential.id).run(change).await?;
    Ok(())
}

/// Counts an online PIN, and returns how many in a row have now been wrong.
pub(crate) async fn count_pin(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
    is_right: bool,
) -> Result<u8> {
    locked.check(credential.person)?;
    let update = if is_right {
        "UPDATE credential SET wrong_pins = 0 WHERE id = $1 RETURNING wrong_pins"
    } else {
        "UPDATE credential SET wrong_pins = wrong_pins + 1 WHERE id = $1 RETURNING wrong_pins"
    };
    let count: Option<i64> = sql(update).bind(credential.id).value(change).await?;
    count.and_then(|count| count.try_into().ok()).ok_or(InternalError::Damaged("credential"))
}

/// Makes an active credential follow another card, at this level.
pub(crate) async fn move_to(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
    card: CardId,
    level: Level,
) -> Result<()> {
    locked.check(credential.person)?;
    let update = sql("UPDATE credential SET card = $1 WHERE id = $2");
    update.bind(card).bind(credential.id).run(change).await?;
    let update = sql("UPDATE seed SET level = $1 WHERE person = $2 AND credential = $3");
    update.bind(level).bind(credential.person).bind(credential.id).run(change).await?;
    Ok(())
}
