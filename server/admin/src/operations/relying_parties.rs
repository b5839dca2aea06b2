//! Managing relying parties and their keys. They serve the whole issuer, so only its own
//! administrators and operators do that.

use std::time::Duration;

use cardpass_domain::ids::PartyId;
use cardpass_domain::relying_parties::keys::{self, Issued, KeyKind, LiveKey};
use cardpass_domain::relying_parties::{self, Party, Rule};
use cardpass_domain::staff::Permission;

use super::error::{AdminError, Result};
use super::principal::Principal;

/// A relying party, and when its keys were made and end.
pub struct PartyDetails {
    /// The party.
    pub party: Party,
    /// Its keys that still work, without their secrets.
    pub keys: Vec<LiveKey>,
}

/// A relying party after a change.
pub struct SavedParty {
    /// The party.
    pub party: Party,
    /// The keys that the change made. Their secrets can be shown only now.
    pub new_keys: Vec<Issued>,
}

/// Which keys to replace, and how.
#[derive(Debug, Clone, Copy)]
pub struct Rotation {
    /// Only the key of this kind.
    pub only: Option<KeyKind>,
    /// For how long the older keys still work.
    pub overlap: Duration,
}

/// All relying parties, by name.
pub async fn list(caller: &Principal) -> Result<Vec<PartyDetails>> {
    caller.require(Permission::ManageParties)?;
    let conn = &mut caller.app().read();
    let mut all = Vec::new();
    for party in relying_parties::list(conn).await? {
        let keys = keys::live(conn, party.id).await?;
        all.push(PartyDetails { party, keys });
    }
    Ok(all)
}

/// The id of the relying party with this name or id.
pub async fn resolve(caller: &Principal, name_or_id: &str) -> Result<PartyId> {
    caller.require(Permission::ManageParties)?;
    Ok(relying_parties::named(&mut caller.app().read(), name_or_id).await?.id)
}

/// One relying party.
pub async fn show(caller: &Principal, id: PartyId) -> Result<PartyDetails> {
    caller.require(Permission::ManageParties)?;
    let conn = &mut caller.app().read();
    let party =
        relying_parties::by_id(conn, id).await?.ok_or(AdminError::NotFound("relying party"))?;
    Ok(PartyDetails { party, keys: keys::live(conn, id).await? })
}

/// Adds a relying party with these rules, each as text, and makes the keys that they call for.
pub async fn add(caller: &Principal, rules: &[(Rule, String)]) -> Result<SavedParty> {
    caller.require(Permission::ManageParties)?;
    let mut change = caller.begin().await?;
    let (party, new_keys) = relying_parties::add(&mut change, rules).await?;
    change.commit().await?;
    Ok(SavedParty { party, new_keys })
}

/// Changes the given rules of a relying party.
pub async fn update(
    caller: &Principal,
    id: PartyId,
    rules: &[(Rule, String)],
) -> Result<SavedParty> {
    caller.require(Permission::ManageParties)?;
    let mut change = caller.begin().await?;
    let (party, new_keys) = relying_parties::update(&mut change, id, rules).await?;
    change.commit().await?;
    Ok(SavedParty { party, new_keys })
}

/// Replaces a relying party's keys.
pub async fn rotate_keys(
    caller: &Principal,
    id: PartyId,
    rotation: Rotation,
) -> Result<SavedParty> {
    let party = show(caller, id).await?.party;
    let mut change = caller.begin().await?;
    let new_keys = keys::rotate(&mut change, id, rotation.only, rotation.overlap).await?;
    if new_keys.is_empty() {
        return Err(AdminError::Conflict(format!("{} has no key of that kind", party.name)));
    }
    change.commit().await?;
    Ok(SavedParty { party, new_keys })
}

/// Has every protocol refuse a relying party, or admit it again with the keys that it had.
pub async fn set_disabled(
    caller: &Principal,
    id: PartyId,
    is_disabled: bool,
) -> Result<SavedParty> {
    caller.require(Permission::ManageParties)?;
    let mut change = caller.begin().await?;
    let party = relying_parties::set_disabled(&mut change, id, is_disabled).await?;
    change.commit().await?;
    Ok(SavedParty { party, new_keys: Vec::new() })
}
