//! Storing changes to the tree of units.

use cardpass_store::{BulkRows, InternalError, Result, row, sql};

use super::model::{MAX_DEPTH, Unit, UnitError, one_name};
use super::tree::Tree;
use crate::audit::{Change, Event, Kind};
use crate::ids::UnitId;
use crate::people::update::PeopleLock;
use crate::state::Connection;

/// The path of a unit whose id came from the database, and which must therefore exist.
pub async fn path(conn: &mut Connection, id: UnitId) -> Result<String> {
    let path = sql("SELECT path FROM unit WHERE id = $1").bind(id).value(conn).await?;
    path.ok_or(InternalError::Damaged("reference to a unit"))
}

/// Stores the units that were drafted in a tree, which was loaded after the lock was taken.
pub async fn save_drafts(
    change: &mut Change,
    _people_lock: PeopleLock,
    tree: &mut Tree,
) -> Result<()> {
    let drafts = tree.take_drafts();
    for unit in &drafts {
        let event = Event::new(Kind::UnitAdded).with("unit", unit.id).with("name", &unit.name);
        change.record(event.with("parent", unit.parent.unwrap_or(UnitId::ROOT)));
    }
    let rows = drafts.into_iter().map(|unit| row![unit.id, unit.parent, unit.name, unit.path]);
    let insert = "INSERT INTO unit (id, parent, name, path) SELECT * FROM given";
    BulkRows::new("id, parent, name, path", rows).run(insert, change).await?;
    Ok(())
}

/// Gives a unit another name or parent. Callers go through `staff::reorganise`.
pub(crate) async fn change(
    change: &mut Change,
    _people_lock: PeopleLock,
    tree: &Tree,
    unit: &Unit,
    parent: &Unit,
    name: &str,
) -> Result<Result<(), UnitError>> {
    let name = match validate_change(tree, unit, parent, name) {
        Ok(name) => name,
        Err(error) => return Ok(Err(error)),
    };
    let update = sql("UPDATE unit SET parent = $1, name = $2 WHERE id = $3");
    update.bind(parent.id).bind(name.as_str()).bind(unit.id).run(change).await?;
    let path = format!("{}{}/", parent.path, unit.id);
    let rows =
        tree.within(unit).map(|moved| row![moved.id, moved.path.replacen(&unit.path, &path, 1)]);
    let update = "UPDATE unit SET path = given.path FROM given WHERE unit.id = given.id";
    BulkRows::new("id, path", rows).run(update, change).await?;
    let event = Event::new(Kind::UnitChanged).with("unit", unit.id).with("name", name);
    change.record(event.with("parent", parent.id));
    Ok(Ok(()))
}

/// Checks that a unit may have this parent and this name, and returns the name as it is stored.
fn validate_change(
    tree: &Tree,
    unit: &Unit,
    parent: &Unit,
    name: &str,
) -> Result<String, UnitError> {
    let name = one_name(name)?;
    if parent.path.starts_with(&unit.path) {
        return Err(UnitError::Circular);
    }
    if tree.child(parent.id, &name).is_some_and(|other| other.id != unit.id) {
        return Err(UnitError::Exists);
    }
    let levels_below = tree.within(unit).map(Unit::depth).max().unwrap_or(0) - unit.depth();
    if parent.depth() + 1 + levels_below > MAX_DEPTH {
        return Err(UnitError::TooMany);
    }
    Ok(name)
}

/// Removes a unit that nothing lies in. Callers go through `staff::remove_unit`.
pub(crate) async fn remove(
    change: &mut Change,
    _people_lock: PeopleLock,
    unit: UnitId,
) -> Result<Result<(), UnitError>> {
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
