//! Reading relying parties from the database.

use std::num::NonZeroU32;

use cardpass_store::{InternalError, Lock, Result, Row, sql};
use cardpass_system::clock::Time;

use super::error::PartyError;
use super::party::Party;
use crate::audit::Change;
use crate::ids::PartyId;
use crate::state::Connection;

/// A query for the columns that [`read_party`] needs, followed by `$rest`.
macro_rules! select_parties {
    ($rest:literal) => {
        sql(concat!(
            "SELECT id, name, min_level, rate, disabled_at, rules FROM relying_party ",
            $rest
        ))
    };
}

/// The party with an id, even if it is disabled.
pub async fn by_id(conn: &mut Connection, id: PartyId) -> Result<Option<Party>> {
    let row = select_parties!("WHERE id = $1").bind(id).one(conn).await?;
    row.map(read_party).transpose()
}

/// The party with an id, unless it is disabled.
pub async fn enabled(conn: &mut Connection, id: PartyId) -> Result<Option<Party>> {
    Ok(by_id(conn, id).await?.filter(|party| !party.is_disabled))
}

/// The party with a name, in any letter case, or else with that id.
pub async fn named(conn: &mut Connection, typed: &str) -> Result<Party, PartyError> {
    let by_name = select_parties!("WHERE folded_name = $1").bind(typed.trim().to_lowercase());
    if let Some(row) = by_name.one(conn).await? {
        return Ok(read_party(row)?);
    }
    let id = typed.parse().or(Err(PartyError::Unknown))?;
    by_id(conn, id).await?.ok_or(PartyError::Unknown)
}

/// The name by which holders know a party. The portal goes by the issuer's name.
pub async fn name(conn: &mut Connection, id: PartyId) -> Result<Option<String>> {
    if id == PartyId::PORTAL {
        return Ok(Some(conn.settings().issuer.issuer_name.clone()));
    }
    sql("SELECT name FROM relying_party WHERE id = $1").bind(id).value(conn).await
}

/// Every party, by name.
pub async fn list(conn: &mut Connection) -> Result<Vec<Party>> {
    let rows = select_parties!("ORDER BY folded_name").all(conn).await?;
    rows.into_iter().map(read_party).collect()
}

/// Takes the lock on all parties, and reads this one.
pub(super) async fn lock(change: &mut Change, id: PartyId) -> Result<Party, PartyError> {
    change.lock(Lock::Parties).await?;
    by_id(change, id).await?.ok_or(PartyError::Unknown)
}

fn read_party(row: Row) -> Result<Party> {
    Ok(Party {
        id: row.get("id")?,
        name: row.get("name")?,
        min_level: row.get("min_level")?,
        rate: NonZeroU32::new(row.get("rate")?).ok_or(InternalError::Damaged("relying party"))?,
        is_disabled: row.optional::<Time>("disabled_at")?.is_some(),
        rules: row.get_json("rules", "relying party")?,
    })
}

/// Whether a party's approvals count: it is the portal, or is enabled.
pub(crate) async fn may_ask(conn: &mut Connection, id: PartyId) -> Result<bool> {
    Ok(id == PartyId::PORTAL || enabled(conn, id).await?.is_some())
}
