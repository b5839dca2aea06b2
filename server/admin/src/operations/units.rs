//! Arranging the tree of units.

use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{self, Scope, Tree, Unit, UnitError, UnitName};
use cardpass_domain::staff::{self, Permission};

use super::error::{AdminError, Result};
use super::principal::{PeopleChange, Principal};
use super::version;

/// The units in which the caller has one permission.
pub struct Units {
    /// Where the permission holds.
    pub scope: Scope,
    /// All units, for their names.
    pub tree: Tree,
}

/// The result of adding a unit by its full name.
#[derive(Debug)]
pub struct AddedPath {
    /// The unit.
    pub id: UnitId,
    /// Whether it did not exist before.
    pub is_new: bool,
}

impl Units {
    /// Whether the scope covers a unit's parent. Only then can the unit be renamed, moved or removed.
    pub fn covers_parent_of(&self, unit: &Unit) -> bool {
        let parent = unit.parent.and_then(|id| self.tree.get(id));
        parent.is_some_and(|parent| self.scope.covers(&parent.path))
    }
}

/// The units in which the caller has a permission.
pub async fn list(caller: &Principal, permission: Permission) -> Result<Units> {
    let scope = caller.require(permission)?;
    Ok(Units { scope, tree: Tree::load(&mut caller.app().read()).await? })
}

/// The unit in the caller's scope that has this id or name. Without either, it is their highest.
pub async fn resolve(caller: &Principal, typed: Option<&str>) -> Result<UnitId> {
    let own = list(caller, Permission::SeePeople).await?;
    let listed = own.tree.listed(&own.scope);
    let mut highest =
        listed.iter().map(|(unit, _)| unit).filter(|unit| !own.covers_parent_of(unit));
    let Some(typed) = typed else {
        return Ok(highest.next().ok_or(AdminError::NotFound("unit"))?.id);
    };
    if let Some((unit, _)) = listed.iter().find(|(unit, _)| typed.parse() == Ok(unit.id)) {
        return Ok(unit.id);
    }
    let name: UnitName = typed.parse()?;
    for top in highest {
        match own.tree.find(top.id, &name) {
            Err(UnitError::Unknown(_)) => {}
            found => return Ok(found?),
        }
    }
    Err(AdminError::NotFound("unit"))
}

/// The version of a unit's name and place, for [`change`].
pub fn version(caller: &Principal, unit: &Unit) -> String {
    version::of(caller.app(), &(&unit.name, unit.parent))
}

/// A unit that the caller may rename, move or remove.
pub async fn show(caller: &Principal, id: UnitId) -> Result<Unit> {
    let units = list(caller, Permission::Administer).await?;
    let unit = units.tree.get(id).filter(|unit| units.covers_parent_of(unit));
    unit.cloned().ok_or(AdminError::NotFound("unit"))
}

/// Adds a unit below another. A name that is taken there is refused.
pub async fn add(caller: &Principal, parent: UnitId, name: &str) -> Result<UnitId> {
    caller.require(Permission::Administer)?;
    let PeopleChange { mut change, people_lock } = caller.begin_update().await?;
    let mut tree = Tree::load(&mut change).await?;
    caller.require_unit(Permission::Administer, &tree, parent)?;
    let id = tree.draft(parent, name)?;
    unit::save_drafts(&mut change, people_lock, &mut tree).await?;
    change.commit().await?;
    Ok(id)
}

/// Adds a unit by its full name, with any above it that are missing.
pub async fn add_path(caller: &Principal, name: &UnitName) -> Result<AddedPath> {
    caller.require_operator()?;
    let PeopleChange { mut change, people_lock } = caller.begin_update().await?;
    let mut tree = Tree::load(&mut change).await?;
    let id = tree.find_or_draft(UnitId::ROOT, name)?;
    let is_new = !tree.drafted().is_empty();
    unit::save_drafts(&mut change, people_lock, &mut tree).await?;
    change.commit().await?;
    Ok(AddedPath { id, is_new })
}

/// Renames or moves a unit. After a move, the roles that it affects are due for review (R12).
pub async fn change(
    caller: &Principal,
    id: UnitId,
    parent: UnitId,
    name: &str,
    seen: Option<&str>,
) -> Result<()> {
    show(caller, id).await?;
    let PeopleChange { mut change, people_lock } = caller.begin_update().await?;
    let tree = Tree::load(&mut change).await?;
    let unit = tree.get(id).ok_or(AdminError::NotFound("unit"))?;
    version::require(seen, &version(caller, unit))?;
    staff::reorganise(&mut change, people_lock, caller.granter(), id, parent, name).await?;
    Ok(change.commit().await?)
}

/// Removes a unit that nothing lies in.
pub async fn remove(caller: &Principal, id: UnitId) -> Result<()> {
    show(caller, id).await?;
    let PeopleChange { mut change, people_lock } = caller.begin_update().await?;
    staff::remove_unit(&mut change, people_lock, caller.granter(), id).await?;
    Ok(change.commit().await?)
}
