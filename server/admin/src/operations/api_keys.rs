//! The keys of the management API. Only an operator makes a secret: an administrator who could make
//! one for an officer could approve their own request with it (R12).

use std::collections::BTreeSet;
use std::time::Duration;

use cardpass_domain::people::unit::Tree;
use cardpass_domain::staff::api_key::{self, ApiKey, NewKey};
use cardpass_domain::staff::{Permission, Role};
use jiff::civil::Date;
use serde::Serialize;
use zeroize::Zeroizing;

use super::error::{AdminError, Result};
use super::principal::Principal;

/// A key as lists show it.
#[derive(Debug, Serialize)]
pub struct KeyDetails {
    /// Its name.
    pub name: String,
    /// Its roles.
    pub roles: BTreeSet<Role>,
    /// The full name of the unit in which they hold.
    pub unit: String,
    /// Where it may call from. With none, it may call from anywhere.
    pub addresses: Vec<String>,
    /// When its newest secret was made.
    pub issued_at: cardpass_system::clock::Time,
    /// When it expires.
    pub ends_at: Option<cardpass_system::clock::Time>,
    /// Whether the caller may remove it.
    #[serde(skip)]
    pub may_remove: bool,
}

/// The keys within the caller's units.
pub async fn list(caller: &Principal) -> Result<Vec<KeyDetails>> {
    let scope = caller.require(Permission::SeeStaff)?;
    let conn = &mut caller.app().read();
    let tree = Tree::load(conn).await?;
    let mut keys = api_key::all(conn).await?;
    keys.retain(|key| scope.covers(&key.path));
    Ok(keys.into_iter().map(|key| details(caller, key, &tree)).collect())
}

/// Makes a key, and returns its secret.
pub async fn add(caller: &Principal, key: &NewKey) -> Result<Zeroizing<String>> {
    caller.require_operator()?;
    let mut change = caller.begin_update().await?.change;
    let secret = api_key::add(&mut change, key).await?;
    change.commit().await?;
    Ok(secret)
}

/// Gives a key a new secret. The older ones work beside it for `overlap`. A `last_day` takes the
/// place of the key's expiry.
pub async fn rotate(
    caller: &Principal,
    name: &str,
    overlap: Duration,
    last_day: Option<Date>,
) -> Result<Zeroizing<String>> {
    caller.require_operator()?;
    let mut change = caller.begin_update().await?.change;
    let key = api_key::find(&mut change, name).await?.ok_or(AdminError::NotFound("API key"))?;
    let new_end = last_day.map(|day| change.settings().issuer.time_zone.end_of(day));
    let secret = api_key::rotate(&mut change, &key, overlap, new_end.or(key.ends_at)).await?;
    change.commit().await?;
    Ok(secret)
}

/// Ends a key at once.
pub async fn remove(caller: &Principal, name: &str) -> Result<()> {
    let scope = caller.require(Permission::Administer)?;
    let mut change = caller.begin_update().await?.change;
    let key = api_key::find(&mut change, name).await?.filter(|key| scope.covers(&key.path));
    let key = key.ok_or(AdminError::NotFound("API key"))?;
    if caller.is_key(&key.name) {
        return Err(AdminError::OwnRecord);
    }
    api_key::remove(&mut change, &key.name).await?;
    Ok(change.commit().await?)
}

fn details(caller: &Principal, key: ApiKey, tree: &Tree) -> KeyDetails {
    KeyDetails {
        may_remove: caller.scope(Permission::Administer).covers(&key.path),
        unit: tree.full_name(key.unit),
        addresses: key.addresses.iter().map(ToString::to_string).collect(),
        issued_at: key.issued_at,
        ends_at: key.ends_at,
        roles: key.roles,
        name: key.name,
    }
}
