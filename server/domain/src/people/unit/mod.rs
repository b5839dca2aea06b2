//! The tree of units, such as country, region and school, in which people and staff rights lie.

mod scope;
mod tree;

use std::fmt;
use std::str::FromStr;

use cardpass_protocol::text::{TextError, line};
use cardpass_store::{Fault, Given, Lock, Result, row, sql};
use cardpass_system::normalise::fold;

pub use scope::Scope;
pub use tree::Tree;

use crate::audit::{Change, Event, Kind};
use crate::ids::UnitId;
use crate::state::View;

/// The most units of an issuer.
pub const MAX_UNITS: usize = 50_000;
/// The most levels below the issuer.
pub const MAX_DEPTH: usize = 8;
const MAX_NAME: usize = 200;

/// One unit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Unit {
    pub id: UnitId,
    /// Only the whole issuer has none.
    pub parent: Option<UnitId>,
    pub name: String,
    /// The ids from the top down to it, by which a [`Scope`](crate::vocabulary::Scope) knows it.
    pub path: String,
}

/// What somebody calls a unit: its name, after as many of those above it as it takes to tell it
/// from others, as in `Zagreb / First school`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct UnitName(Vec<String>);

/// Why a unit was not found, added or changed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum UnitError {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("a unit's name needs a letter or a digit, and has no slash")]
    Malformed,
    #[error("there is no unit {0:?} here")]
    Unknown(String),
    #[error("{0:?} fits several units; write the one above it too, as in {1:?}")]
    Ambiguous(String, String),
    #[error("there is a unit of that name in that place already")]
    Exists,
    #[error("units lie at most {MAX_DEPTH} levels deep, and there are at most {MAX_UNITS}")]
    TooMany,
    #[error("a unit cannot lie within itself, and the whole issuer stays as it is")]
    Circular,
    #[error("the unit still has units, people, affiliations, sources or staff rights")]
    InUse,
}

impl FromStr for UnitName {
    type Err = UnitError;

    fn from_str(typed: &str) -> Result<Self, UnitError> {
        let parts = typed.trim().trim_matches('/').split('/').take(MAX_DEPTH + 1);
        let names = parts.map(one_name).collect::<Result<Vec<_>, _>>()?;
        (names.len() <= MAX_DEPTH).then_some(Self(names)).ok_or(UnitError::TooMany)
    }
}

impl UnitName {
    /// How many units it names.
    pub fn depth(&self) -> usize {
        self.0.len()
    }
}

impl fmt::Display for UnitName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(" / "))
    }
}

fn one_name(typed: &str) -> Result<String, UnitError> {
    let name = line(typed, MAX_NAME)?;
    let is_name = !name.contains('/') && !fold(name).is_empty();
    is_name.then(|| name.to_owned()).ok_or(UnitError::Malformed)
}

/// The path of a unit that the store has named.
pub async fn path(view: &mut View, id: UnitId) -> Result<String> {
    let path = sql("SELECT path FROM unit WHERE id = $1").bind(id).value(view).await?;
    path.ok_or(Fault::Damaged("reference to a unit"))
}

/// The tree, under the lock that a change to it needs.
pub async fn lock(change: &mut Change) -> Result<Tree> {
    change.lock(Lock::Register).await?;
    Tree::load(change).await
}

/// Stores the units that were drafted in a tree from [`lock`].
pub async fn save_drafts(change: &mut Change, tree: &mut Tree) -> Result<()> {
    let drafts = tree.take_drafts();
    for unit in &drafts {
        let event = Event::new(Kind::UnitAdded).with("unit", unit.id).with("name", &unit.name);
        change.record(event.with("parent", unit.parent.unwrap_or(UnitId::ROOT)));
    }
    let rows = drafts.into_iter().map(|it| row![it.id, it.parent, it.name, it.path]);
    let insert = "INSERT INTO unit (id, parent, name, path) SELECT * FROM given";
    Given::new("id, parent, name, path", rows).run(insert, change).await.map(drop)
}

/// Gives a unit another name or parent. `staff::reorganise` is the way in.
pub(crate) async fn change(
    change: &mut Change,
    (tree, unit): (&Tree, &Unit),
    (parent, name): (&Unit, &str),
) -> Result<Result<(), UnitError>> {
    let path = format!("{}{}/", parent.path, unit.id);
    let checked = one_name(name).and_then(|name| {
        let deepest = tree.within(unit).map(Unit::depth).max().unwrap_or(0) - unit.depth();
        match tree.child(parent.id, &name) {
            _ if parent.path.starts_with(&unit.path) => Err(UnitError::Circular),
            Some(other) if other.id != unit.id => Err(UnitError::Exists),
            _ if parent.depth() + 1 + deepest > MAX_DEPTH => Err(UnitError::TooMany),
            _ => Ok(name),
        }
    });
    let name = match checked {
        Ok(name) => name,
        Err(error) => return Ok(Err(error)),
    };
    let update = sql("UPDATE unit SET parent = $1, name = $2 WHERE id = $3");
    update.bind(parent.id).bind(name.as_str()).bind(unit.id).run(change).await?;
    let rows = tree.within(unit).map(|it| row![it.id, it.path.replacen(&unit.path, &path, 1)]);
    let update = "UPDATE unit SET path = given.path FROM given WHERE unit.id = given.id";
    Given::new("id, path", rows).run(update, change).await?;
    let event = Event::new(Kind::UnitChanged).with("unit", unit.id).with("name", name);
    change.record(event.with("parent", parent.id));
    Ok(Ok(()))
}

/// Removes a unit that nothing lies in. `staff::remove_unit` is the way in.
pub(crate) async fn remove(change: &mut Change, unit: UnitId) -> Result<Result<(), UnitError>> {
    let delete = sql("DELETE FROM unit WHERE id = $1 AND id <> 0
                          AND NOT EXISTS (SELECT 1 FROM unit WHERE parent = $1)
                          AND NOT EXISTS (SELECT 1 FROM person WHERE unit = $1)
                          AND NOT EXISTS (SELECT 1 FROM scim_source WHERE unit = $1)
                          AND NOT EXISTS (SELECT 1 FROM affiliation WHERE unit = $1)");
    if delete.bind(unit).run(change).await? == 0 {
        return Ok(Err(UnitError::InUse));
    }
    change.record(Event::new(Kind::UnitRemoved).with("unit", unit));
    Ok(Ok(()))
}

impl Unit {
    /// How many levels it lies below the whole issuer.
    pub fn depth(&self) -> usize {
        self.path.matches('/').count() - 1
    }
}
