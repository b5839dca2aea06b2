//! The systems that may push users, and their keys.

use crate::audit::{Change, Event, Kind};
use crate::register::{self, Source};
use crate::support::store::{Row, sql};
use crate::support::token::Token;
use crate::support::{Fault, Result, View};
use crate::vocabulary::{SourceId, UnitId};

/// Leads every key, so that secret scanners and people can tell what it is.
const KEY_PREFIX: &str = "cardpass_scim_";
const MAX_NAME: usize = 40;

/// A system that pushes users.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct ScimSource {
    pub id: SourceId,
    pub name: String,
    /// It reaches only the people and units within this one.
    pub unit: UnitId,
}

/// A source's bearer key.
#[derive(Debug, Clone)]
pub struct SourceKey(Token);

/// Why a source was not added or changed.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum SourceError {
    #[error(
        "a source's name has 1 to {MAX_NAME} ASCII letters, digits, dots, hyphens and underscores"
    )]
    Name,
    #[error("there is a source named {0:?} already")]
    Exists(String),
    #[error("there is no source named {0:?}")]
    Unknown(String),
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// Adds a source. Its key is returned this once; only a hash is kept.
pub async fn add(
    change: &mut Change,
    name: &str,
    unit: UnitId,
) -> Result<(ScimSource, SourceKey), SourceError> {
    let is_plain = name.bytes().all(|b| b.is_ascii_alphanumeric() || b".-_".contains(&b));
    if !(is_plain && (1..=MAX_NAME).contains(&name.len())) {
        return Err(SourceError::Name);
    }
    register::lock(change).await?;
    let source = ScimSource { id: SourceId::draw(), name: name.to_ascii_lowercase(), unit };
    let key = SourceKey(Token::draw());
    let insert = sql("INSERT INTO scim_source (id, name, unit, digest) VALUES ($1, $2, $3, $4)
                      ON CONFLICT DO NOTHING");
    let insert = insert.bind(source.id).bind(source.name.as_str()).bind(unit);
    if insert.bind(key.0.digest()).run(change).await? == 0 {
        return Err(SourceError::Exists(source.name));
    }
    change.record(source.event(Kind::SourceAdded));
    Ok((source, key))
}

/// Gives a source a new key. The old one stops working at once.
pub async fn rotate(
    change: &mut Change,
    name: &str,
) -> Result<(ScimSource, SourceKey), SourceError> {
    let (source, key) = (hold(change, name).await?, SourceKey(Token::draw()));
    let update = sql("UPDATE scim_source SET digest = $1 WHERE id = $2");
    update.bind(key.0.digest()).bind(source.id).run(change).await?;
    change.record(source.event(Kind::SourceKeyReplaced));
    Ok((source, key))
}

/// Removes a source with its copies of users, and says how many those were. The people stay, and
/// so do their affiliations, which a new source of the same name takes over.
pub async fn remove(change: &mut Change, name: &str) -> Result<u64, SourceError> {
    let source = hold(change, name).await?;
    let users = sql("DELETE FROM scim_user WHERE source = $1").bind(source.id).run(change).await?;
    sql("DELETE FROM scim_source WHERE id = $1").bind(source.id).run(change).await?;
    change.record(source.event(Kind::SourceRemoved).with("users", users));
    Ok(users)
}

/// Every source, by name.
pub async fn list(view: &mut View) -> Result<Vec<ScimSource>> {
    let rows = sql("SELECT id, name, unit FROM scim_source ORDER BY name").all(view).await?;
    rows.into_iter().map(ScimSource::read).collect()
}

/// The source whose key this text is.
pub async fn by_key(view: &mut View, text: &str) -> Result<Option<ScimSource>> {
    let Some(key) = text.strip_prefix(KEY_PREFIX).and_then(Token::parse) else { return Ok(None) };
    let select = sql("SELECT id, name, unit FROM scim_source WHERE digest = $1");
    select.bind(key.digest()).one(view).await?.map(ScimSource::read).transpose()
}

async fn hold(change: &mut Change, name: &str) -> Result<ScimSource, SourceError> {
    register::lock(change).await?;
    let found = list(change).await?.into_iter().find(|it| it.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| SourceError::Unknown(name.to_owned()))
}

impl ScimSource {
    /// What it is to the register.
    pub fn feed(&self) -> Source {
        Source::feed(&format!("scim:{}", self.name), self.unit)
    }

    fn event(&self, kind: Kind) -> Event {
        Event::new(kind).with("source", self.feed().name).with("unit", self.unit)
    }

    fn read(mut row: Row) -> Result<Self> {
        Ok(Self { id: row.take()?, name: row.take()?, unit: row.take()? })
    }
}

impl SourceKey {
    /// The text to hand to the source.
    pub fn expose(&self) -> String {
        format!("{KEY_PREFIX}{}", self.0.expose())
    }
}
