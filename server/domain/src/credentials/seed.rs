//! The seeds of active credentials, and the steps that they have spent.

use std::collections::HashMap;

use cardpass_protocol::secret::Secret;
use cardpass_protocol::{CredentialId, Level, Seed, Step};
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, InternalError, Result, row, sql};

use super::credential::Credential;
use crate::audit::{Change, LockedPeople, LockedPerson};
use crate::ids::{PartyId, PersonId};
use crate::state::Connection;

/// All that verification needs of an active credential.
#[derive(Debug, Clone)]
pub struct Usable {
    /// Which credential it is.
    pub id: CredentialId,
    /// Its present level.
    pub level: Level,
    /// Its secret.
    pub seed: Seed,
    /// Codes of this step and earlier ones are spent.
    pub last_step: Step,
    /// Who accepted the last code, until a replay of it elsewhere has been reported.
    pub watched_party: Option<PartyId>,
    /// The audit event of the last accepted code.
    pub last_use: Option<i64>,
}

/// The usable credentials of people whose codes are about to be checked. The locks keep another
/// change from spending the same steps.
pub(crate) async fn load_locked(
    change: &mut Change,
    people: &LockedPeople,
) -> Result<HashMap<PersonId, Vec<Usable>>> {
    load(change, people.ids()).await
}

/// The usable credentials of each of these people.
pub async fn load(
    conn: &mut Connection,
    people: &[PersonId],
) -> Result<HashMap<PersonId, Vec<Usable>>> {
    let select = "SELECT s.person, s.credential, s.level, s.sealed_seed, s.last_step,
                         s.watched_party, s.last_use
                  FROM given CROSS JOIN seed s WHERE s.person = given.person AND s.suspended = 0";
    let given = BulkRows::new("person", people.iter().map(|&person| row![person]));
    let mut found: HashMap<_, Vec<_>> = HashMap::with_capacity(people.len());
    for row in given.run(select, conn).await? {
        let person = row.get("person")?;
        let id = row.get("credential")?;
        let sealed: Vec<u8> = row.get("sealed_seed")?;
        let secret = match conn.vault().unseal(associated_data(id, person), &sealed) {
            Ok(plain) => Secret::from_slice(&plain),
            Err(InternalError::NewerKey) => return Err(InternalError::NewerKey),
            Err(_) => None,
        };
        // One damaged row must not stop the other people of a batch.
        let Some(secret) = secret else {
            tracing::error!(credential = %id, "a stored seed is damaged, so its codes are refused");
            continue;
        };
        let usable = Usable {
            id,
            level: row.get("level")?,
            seed: Seed(secret),
            last_step: row.get("last_step")?,
            watched_party: row.optional("watched_party")?,
            last_use: row.optional("last_use")?,
        };
        found.entry(person).or_default().push(usable);
    }
    Ok(found)
}

/// The seed of an active credential that is not suspended.
pub async fn of(conn: &mut Connection, credential: &Credential) -> Result<Option<Seed>> {
    let all = load(conn, &[credential.person]).await?.into_values().flatten();
    Ok(all.filter(|usable| usable.id == credential.id).map(|usable| usable.seed).next())
}

/// Stores the steps that credentials have spent.
pub(crate) async fn save_use(change: &mut Change, used: &[(LockedPerson, &Usable)]) -> Result<()> {
    let rows = used.iter().map(|(person, phone)| {
        row![person.id(), phone.id, phone.last_step, phone.watched_party, phone.last_use]
    });
    let update = "UPDATE seed SET last_step = given.step, watched_party = given.party,
                                  last_use = given.event FROM given
                  WHERE seed.person = given.person AND seed.credential = given.credential";
    BulkRows::new("person, credential, step, party, event", rows).run(update, change).await?;
    Ok(())
}

pub(super) async fn store(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
    seed: &Seed,
    first_step: Step,
) -> Result<()> {
    locked.check(credential.person)?;
    sql("INSERT INTO seed (person, credential, level, sealed_seed, last_step)
         VALUES ($1, $2, $3, $4, $5)")
    .bind(credential.person)
    .bind(credential.id)
    .bind(credential.level)
    .bind(change.vault().seal(associated_data(credential.id, credential.person), seed.0.expose()))
    .bind(first_step)
    .run(change)
    .await?;
    Ok(())
}

pub(super) async fn erase(
    change: &mut Change,
    locked: LockedPerson,
    credential: &Credential,
) -> Result<()> {
    locked.check(credential.person)?;
    let delete = sql("DELETE FROM seed WHERE person = $1 AND credential = $2");
    delete.bind(credential.person).bind(credential.id).run(change).await?;
    Ok(())
}

/// Binds an encrypted seed to its credential and its holder.
pub fn associated_data(id: CredentialId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Seed, row: id.0, person: person.0 }
}
