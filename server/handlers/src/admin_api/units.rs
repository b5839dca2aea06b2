//! Arranging the units.

use cardpass_admin::operations::units;
use cardpass_domain::ids::UnitId;
use cardpass_domain::staff::Permission;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::caller::Caller;
use super::failure::{Answer, created, done, ok};
use super::input::{Body, Path};

#[derive(Serialize, ToSchema)]
pub struct Unit {
    id: String,
    name: String,
    /// With the names of the units above it.
    full_name: String,
    /// Null for the whole issuer.
    parent: Option<String>,
    /// Send it with a change, to have that refused if somebody else has made one since.
    version: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewUnit {
    #[schema(example = "Faculty of Law")]
    name: String,
    /// The id or name of the unit above it; by default the key's.
    parent: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct AddedUnit {
    id: String,
}

/// A field that is left out or null stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UnitChange {
    name: Option<String>,
    /// The id or name of the unit to move it into.
    parent: Option<String>,
    /// The unit's `version` as it was read.
    version: Option<String>,
}

/// List the key's unit and those below it
#[utoipa::path(get, path = "/units", responses((status = OK, body = Vec<Unit>)))]
pub async fn list_units(caller: Caller) -> Answer {
    let own = units::list(&caller.0, Permission::SeePeople).await?;
    let listed = own.tree.listed(&own.scope).into_iter().map(|(unit, full_name)| Unit {
        id: unit.id.to_string(),
        name: unit.name.clone(),
        parent: unit.parent.map(|parent| parent.to_string()),
        version: units::version(&caller.0, unit),
        full_name,
    });
    ok(&listed.collect::<Vec<_>>())
}

/// Add a unit
#[utoipa::path(post, path = "/units", request_body = NewUnit, responses((status = CREATED, body = AddedUnit)))]
pub async fn add_unit(caller: Caller, Body(input): Body<NewUnit>) -> Answer {
    let parent = caller.unit(input.parent.as_deref()).await?;
    let id = units::add(&caller.0, parent, &input.name).await?;
    created(&AddedUnit { id: id.to_string() })
}

/// Rename or move a unit
#[utoipa::path(patch, path = "/units/{unit}", request_body = UnitChange, responses((status = NO_CONTENT)))]
pub async fn update_unit(
    caller: Caller,
    Path(unit): Path,
    Body(input): Body<UnitChange>,
) -> Answer {
    let unit = units::show(&caller.0, caller.unit(Some(&unit)).await?).await?;
    let parent = match &input.parent {
        Some(typed) => caller.unit(Some(typed)).await?,
        None => unit.parent.unwrap_or(UnitId::ROOT),
    };
    // The fields that were left out are filled in from what was just read.
    let seen = input.version.unwrap_or_else(|| units::version(&caller.0, &unit));
    let name = input.name.unwrap_or(unit.name);
    units::change(&caller.0, unit.id, parent, &name, Some(&seen)).await?;
    done()
}

/// Remove a unit that nothing lies in
#[utoipa::path(delete, path = "/units/{unit}", responses((status = NO_CONTENT)))]
pub async fn remove_unit(caller: Caller, Path(unit): Path) -> Answer {
    units::remove(&caller.0, caller.unit(Some(&unit)).await?).await?;
    done()
}
