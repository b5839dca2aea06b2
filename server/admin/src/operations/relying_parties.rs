//! Managing relying parties and their keys. They serve the whole issuer, so only its own
//! administrators and operators do that.

use std::time::Duration;

use cardpass_domain::Connection;
use cardpass_domain::audit::Change;
use cardpass_domain::ids::PartyId;
use cardpass_domain::relying_parties::keys::{self, Issued, KeyKind, LiveKey};
use cardpass_domain::relying_parties::refused_calls::{self, RefusedCall};
use cardpass_domain::relying_parties::{self, Party, Rule};
use cardpass_domain::staff::Permission;
use cardpass_store::Lock;
use serde_json::{Value, json};

use super::error::{AdminError, Result};
use super::principal::Principal;
use super::version;

/// A relying party, and when its keys were made and end.
pub struct PartyDetails {
    /// The party.
    pub party: Party,
    /// Its keys that still work, without their secrets.
    pub keys: Vec<LiveKey>,
    /// Its calls that were refused lately.
    pub refused_calls: Vec<RefusedCall>,
    /// The version of its rules and keys, for [`update`] and [`rotate_keys`].
    pub version: String,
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

impl PartyDetails {
    /// The party's rules, keys and refused calls as a JSON object.
    pub fn to_json(&self) -> Value {
        let mut json = to_json(&self.party);
        json["keys"] = json!(self.keys);
        json["refused_calls"] = json!(self.refused_calls);
        json
    }
}

/// All relying parties, by name.
pub async fn list(caller: &Principal) -> Result<Vec<PartyDetails>> {
    caller.require(Permission::ManageParties)?;
    let conn = &mut caller.app().read();
    let mut all = Vec::new();
    for party in relying_parties::list(conn).await? {
        all.push(details(conn, party).await?);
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
    details(conn, party).await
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
    seen: Option<&str>,
) -> Result<SavedParty> {
    let (mut change, _) = begin_on(caller, id, seen).await?;
    let (party, new_keys) = relying_parties::update(&mut change, id, rules).await?;
    change.commit().await?;
    Ok(SavedParty { party, new_keys })
}

/// Replaces a relying party's keys.
pub async fn rotate_keys(
    caller: &Principal,
    id: PartyId,
    rotation: Rotation,
    seen: Option<&str>,
) -> Result<SavedParty> {
    let (mut change, party) = begin_on(caller, id, seen).await?;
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

/// Begins a change of a party that is still as the caller has seen it.
async fn begin_on(caller: &Principal, id: PartyId, seen: Option<&str>) -> Result<(Change, Party)> {
    caller.require(Permission::ManageParties)?;
    let mut change = caller.begin().await?;
    change.lock(Lock::Parties).await?;
    let party = relying_parties::by_id(&mut change, id).await?;
    let current = details(&mut change, party.ok_or(AdminError::NotFound("relying party"))?).await?;
    version::require(seen, &current.version)?;
    Ok((change, current.party))
}

async fn details(conn: &mut Connection, party: Party) -> Result<PartyDetails> {
    let rules: Vec<String> = Rule::ALL.iter().map(|&rule| party.get(rule)).collect();
    let newest_keys = keys::newest(conn, party.id).await?;
    Ok(PartyDetails {
        version: version::of(conn.app(), &(rules, newest_keys)),
        keys: keys::live(conn, party.id).await?,
        refused_calls: refused_calls::of(conn, party.id).await?,
        party,
    })
}

/// A party's id and rules as a JSON object.
pub fn to_json(party: &Party) -> Value {
    let mut json = json!({"id": party.id.to_string(), "disabled": party.is_disabled});
    for &rule in Rule::ALL {
        let text = party.get(rule);
        json[rule.name()] = match rule {
            Rule::Rate => json!(party.rate),
            _ if rule.is_list() => text.lines().collect(),
            _ if rule.is_switch() => json!(!text.is_empty()),
            _ if text.is_empty() => Value::Null,
            _ => json!(text),
        };
    }
    json
}
