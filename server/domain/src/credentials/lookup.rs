//! Finding credentials.

use cardpass_protocol::{CredentialId, DeviceKey, STEP_SECONDS, SeedProtection, Step};
use cardpass_store::{InternalError, Result, Row, sql};
use cardpass_system::clock::Time;

use super::credential::{Credential, Phone, State};
use crate::ids::PersonId;
use crate::state::Connection;

macro_rules! select_credentials {
    ($rest:literal) => {
        sql(concat!(
            "SELECT c.id, c.person, c.state, c.activated_at, c.phone_name, c.app, c.protection,
                    c.device_key, c.has_software_keys, c.card, c.claimed_at,
                    coalesce(s.level, c.first_level) AS level, s.suspended, s.last_step,
                    coalesce(s.last_use, c.last_use) AS last_use,
                    CAST(length(c.sealed_push_address) AS BIGINT) AS push_address_length
             FROM credential c LEFT JOIN seed s ON s.person = c.person AND s.credential = c.id ",
            $rest
        ))
    };
}

/// A credential, whatever its state and whoever holds it.
pub async fn find(conn: &mut Connection, id: CredentialId) -> Result<Option<Credential>> {
    let row = select_credentials!("WHERE c.id = $1").bind(id).one(conn).await?;
    row.map(Credential::read).transpose()
}

/// A credential that was once active, if it is this person's.
pub async fn find_own(
    conn: &mut Connection,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    let was_active =
        |credential: &Credential| !matches!(credential.state, State::Pending | State::Abandoned);
    Ok(find(conn, id)
        .await?
        .filter(|credential| credential.person == owner && was_active(credential)))
}

/// An active credential, if it is this person's.
pub async fn find_active(
    conn: &mut Connection,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    Ok(find_own(conn, id, owner).await?.filter(Credential::is_active))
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

impl Credential {
    fn read(row: Row) -> Result<Self> {
        let damaged = || InternalError::Damaged("credential");
        let state_name: String = row.get("state")?;
        let state = match (state_name.as_str(), row.optional("activated_at")?) {
            ("pending", _) => State::Pending,
            ("abandoned", _) => State::Abandoned,
            ("active", Some(since)) => State::Active { since },
            ("deleted", _) => State::Deleted,
            ("revoked", _) => State::Revoked,
            _ => return Err(damaged()),
        };
        let protection: String = row.get("protection")?;
        let device_key: Vec<u8> = row.get("device_key")?;
        let phone = Phone {
            name: row.get("phone_name")?,
            app: row.get("app")?,
            protection: SeedProtection::named(&protection).ok_or_else(damaged)?,
            device_key: DeviceKey::from_sec1(&device_key).ok_or_else(damaged)?,
            has_software_keys: row.get::<i64>("has_software_keys")? == 1,
        };
        let last_step: Option<Step> = row.optional("last_step")?;
        Ok(Self {
            id: row.get("id")?,
            person: row.get("person")?,
            state,
            phone,
            card: row.get("card")?,
            level: row.get("level")?,
            claimed_at: row.get("claimed_at")?,
            is_suspended: row.optional::<i64>("suspended")? == Some(1),
            used_at: last_step.map(|step| Time::from_seconds(step.0 * STEP_SECONDS)),
            last_use: row.optional("last_use")?,
            has_push_address: row.optional::<i64>("push_address_length")?.is_some(),
        })
    }
}
