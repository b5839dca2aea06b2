//! The keys of the management API. A key has staff roles within one unit, and a secret. A replaced
//! secret lasts a while beside its successor.

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::time::Duration;

use cardpass_store::{InternalError, Lock, Result, Row, sql};
use cardpass_system::clock::Time;
use ipnet::IpNet;
use zeroize::Zeroizing;

use super::role::{Permission, Role};
use crate::audit::restorable::{ApiKeyRemoved, ApiKeyReplaced};
use crate::audit::{Actor, Change, Event, Kind};
use crate::diagnosis;
use crate::ids::UnitId;
use crate::people::unit::Scope;
use crate::relying_parties::keys::MAX_OVERLAP_HOURS;
use crate::state::{AppState, Connection};
use crate::token::Token;

/// Begins every secret, so that people and secret scanners can tell it from a relying party's.
const PREFIX: &str = "cardpass_admin_";
const MAX_NAME: usize = 64;
const MAX_ADDRESSES: usize = 50;

/// A key, without its secret.
#[derive(Debug, Clone)]
pub struct ApiKey {
    /// What the audit log calls it.
    pub name: String,
    /// What it may do.
    pub roles: BTreeSet<Role>,
    /// Its roles hold in this unit and in all below it.
    pub unit: UnitId,
    /// That unit's path.
    pub path: String,
    /// Where it may call from. An empty set restricts nothing.
    pub addresses: BTreeSet<IpNet>,
    /// When it expires.
    pub ends_at: Option<Time>,
    /// When its newest secret was made.
    pub issued_at: Time,
}

/// A key that is to be made.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "the fields are those of ApiKey")]
pub struct NewKey {
    pub name: String,
    pub roles: BTreeSet<Role>,
    pub unit: UnitId,
    pub addresses: BTreeSet<IpNet>,
    pub ends_at: Option<Time>,
}

/// Why a key was not made or changed.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum KeyError {
    #[error("a key's name has 1 to {MAX_NAME} letters, digits, hyphens and underscores")]
    Name,
    #[error("there is a key named {0:?} already")]
    Exists(String),
    #[error("a key can be tied to at most {MAX_ADDRESSES} addresses or ranges")]
    TooManyAddresses,
    #[error("the key's last day has passed; give one from today on")]
    Expired,
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// Why a secret opened nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum KeyRefusal {
    #[error("this is no key of the management API, or it has been removed")]
    Unknown,
    #[error("this key has been replaced by a newer one")]
    Replaced,
    #[error("this key has expired")]
    Expired,
    #[error("this key may not be used from {0}")]
    Address(IpAddr),
}

impl ApiKey {
    /// Where it has a permission.
    pub fn scope(&self, permission: Permission) -> Scope {
        let has_it = self.roles.iter().any(|role| role.has_in(self.unit, permission));
        Scope::of(has_it.then(|| self.path.clone()))
    }

    fn admits(&self, address: IpAddr) -> bool {
        let address = address.to_canonical();
        self.addresses.is_empty() || self.addresses.iter().any(|range| range.contains(&address))
    }
}

macro_rules! select_keys {
    ($rest:literal) => {
        sql(concat!(
            "SELECT k.name, k.roles, k.unit, u.path, k.addresses, k.ends_at, k.issued_at
             FROM api_key k JOIN unit u ON u.id = k.unit ",
            $rest
        ))
    };
}

/// Every key, by name.
pub async fn all(conn: &mut Connection) -> Result<Vec<ApiKey>> {
    let rows = select_keys!("ORDER BY k.name").all(conn).await?;
    rows.iter().map(read_key).collect()
}

/// The key with this name, in any letter case.
pub async fn find(conn: &mut Connection, name: &str) -> Result<Option<ApiKey>> {
    if !is_name(name) {
        return Ok(None);
    }
    let row = select_keys!("WHERE lower(k.name) = lower($1)").bind(name).one(conn).await?;
    row.as_ref().map(read_key).transpose()
}

/// The key that a caller shows, if it may call. The refusal of a known key is recorded.
pub async fn authenticate(
    app: &AppState,
    secret: &str,
    address: IpAddr,
) -> Result<Result<ApiKey, KeyRefusal>> {
    let conn = &mut app.read();
    let Some(token) = secret.strip_prefix(PREFIX).and_then(Token::parse) else {
        return Ok(Err(KeyRefusal::Unknown));
    };
    let select = sql("SELECT name, ends_at FROM api_secret WHERE digest = $1");
    let Some(row) = select.bind(token.digest()).one(conn).await? else {
        return Ok(Err(KeyRefusal::Unknown));
    };
    let Some(key) = find(conn, &row.get::<String>("name")?).await? else {
        return Ok(Err(KeyRefusal::Unknown));
    };

    let has_passed = |end: Option<Time>| end.is_some_and(|end| end <= app.now());
    let (refusal, reason) = if has_passed(row.optional("ends_at")?) {
        (KeyRefusal::Replaced, "replaced")
    } else if has_passed(key.ends_at) {
        (KeyRefusal::Expired, "expired")
    } else if !key.admits(address) {
        (KeyRefusal::Address(address), "address")
    } else {
        return Ok(Ok(key));
    };
    let mut change = Change::begin(app, Actor::Key(key.name.clone(), address)).await?;
    let event = Event::new(Kind::ApiKeyRefused).with("name", &key.name).with("reason", reason);
    diagnosis::record(&mut change, event).await?;
    change.commit().await?;
    Ok(Err(refusal))
}

/// Makes a key, and returns its secret, which is not stored.
pub async fn add(change: &mut Change, key: &NewKey) -> Result<Zeroizing<String>, KeyError> {
    if !is_name(&key.name) {
        return Err(KeyError::Name);
    }
    if key.addresses.len() > MAX_ADDRESSES {
        return Err(KeyError::TooManyAddresses);
    }
    require_future(change, key.ends_at)?;
    change.lock(Lock::Staff).await?;
    if let Some(other) = find(change, &key.name).await? {
        return Err(KeyError::Exists(other.name));
    }

    sql("INSERT INTO api_key (name, roles, unit, addresses, ends_at, issued_at)
         VALUES ($1, $2, $3, $4, $5, $6)")
    .bind(key.name.as_str())
    .bind_json(&key.roles)
    .bind(key.unit)
    .bind_json(&key.addresses)
    .bind(key.ends_at)
    .bind(change.now())
    .run(change)
    .await?;

    let roles: Vec<&str> = key.roles.iter().map(|role| role.name()).collect();
    let addresses: Vec<String> = key.addresses.iter().map(IpNet::to_string).collect();
    let mut event = Event::new(Kind::ApiKeyAdded).with("name", &key.name).with("unit", key.unit);
    event = event.with("role", roles.join(",")).with("addresses", addresses.join(","));
    if let Some(end) = key.ends_at {
        event = event.with("until", end);
    }
    change.record(event);
    Ok(issue_secret(change, &key.name).await?)
}

/// Gives a key a new secret, and this expiry. The older secrets end after `overlap`, and no later
/// than they would have.
pub async fn rotate(
    change: &mut Change,
    key: &ApiKey,
    overlap: Duration,
    ends_at: Option<Time>,
) -> Result<Zeroizing<String>, KeyError> {
    require_future(change, ends_at)?;
    let overlap_end = change.now() + overlap.min(Duration::from_hours(MAX_OVERLAP_HOURS.into()));
    let older_end = [key.ends_at, ends_at].into_iter().flatten().fold(overlap_end, Time::min);
    end_secrets_by(change, &key.name, older_end).await?;

    let update = sql("UPDATE api_key SET ends_at = $1, issued_at = $2 WHERE name = $3");
    update.bind(ends_at).bind(change.now()).bind(key.name.as_str()).run(change).await?;
    change.record(ApiKeyReplaced { name: key.name.clone(), older_end, until: ends_at }.into());
    Ok(issue_secret(change, &key.name).await?)
}

/// Ends a key's secrets at `end` at the latest, and says whether any would have lasted longer.
pub async fn end_secrets_by(change: &mut Change, name: &str, end: Time) -> Result<bool> {
    let update = sql("UPDATE api_secret SET ends_at = $2
                      WHERE name = $1 AND (ends_at IS NULL OR ends_at > $2)");
    Ok(update.bind(name).bind(end).run(change).await? > 0)
}

/// Removes a key at once, and says whether there was one.
pub async fn remove(change: &mut Change, name: &str) -> Result<bool> {
    sql("DELETE FROM api_secret WHERE name = $1").bind(name).run(change).await?;
    let was_there = sql("DELETE FROM api_key WHERE name = $1").bind(name).run(change).await? > 0;
    if was_there {
        change.record(ApiKeyRemoved { name: name.to_owned() }.into());
    }
    Ok(was_there)
}

async fn issue_secret(change: &mut Change, name: &str) -> Result<Zeroizing<String>> {
    let token = Token::generate();
    let insert = sql("INSERT INTO api_secret (digest, name) VALUES ($1, $2)");
    insert.bind(token.digest()).bind(name).run(change).await?;
    Ok(format!("{PREFIX}{}", token.expose()).into())
}

fn require_future(change: &Change, end: Option<Time>) -> Result<(), KeyError> {
    if end.is_some_and(|end| end <= change.now()) { Err(KeyError::Expired) } else { Ok(()) }
}

fn is_name(text: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    (1..=MAX_NAME).contains(&text.len()) && text.bytes().all(is_allowed)
}

fn read_key(row: &Row) -> Result<ApiKey> {
    Ok(ApiKey {
        name: row.get("name")?,
        roles: row.get_json("roles", "API key")?,
        unit: row.get("unit")?,
        path: row.get("path")?,
        addresses: row.get_json("addresses", "API key")?,
        ends_at: row.optional("ends_at")?,
        issued_at: row.get("issued_at")?,
    })
}
