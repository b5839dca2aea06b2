//! All units at one moment, and how a name leads to one.

use std::collections::HashMap;

use cardpass_store::{InternalError, Result, sql};
use cardpass_system::normalise::for_search;

use super::model::{MAX_DEPTH, MAX_UNITS, Unit, UnitError, UnitName, one_name};
use super::scope::Scope;
use crate::ids::UnitId;
use crate::state::Connection;

/// Every unit, with those that are drafted but not yet stored.
#[derive(Debug, Clone)]
pub struct Tree {
    units: HashMap<UnitId, Unit>,
    by_name: HashMap<String, Vec<UnitId>>,
    drafts: Vec<UnitId>,
}

impl Tree {
    /// Reads all units. The whole issuer goes by the issuer's name.
    pub async fn load(conn: &mut Connection) -> Result<Self> {
        let mut tree = Self { units: HashMap::new(), by_name: HashMap::new(), drafts: Vec::new() };
        for row in sql("SELECT id, parent, name, path FROM unit").all(conn).await? {
            tree.insert(Unit {
                id: row.get("id")?,
                parent: row.optional("parent")?,
                name: row.get("name")?,
                path: row.get("path")?,
            });
        }
        let root =
            tree.units.get_mut(&UnitId::ROOT).ok_or(InternalError::Damaged("tree of units"))?;
        root.name.clone_from(&conn.settings().issuer.issuer_name);
        Ok(tree)
    }

    /// The whole issuer.
    pub fn root(&self) -> &Unit {
        &self.units[&UnitId::ROOT]
    }

    /// The unit with this id, if there is one.
    pub fn get(&self, id: UnitId) -> Option<&Unit> {
        self.units.get(&id)
    }

    /// Whether `id` is `top`, or lies below it.
    pub fn is_within(&self, id: UnitId, top: UnitId) -> bool {
        let Some(unit) = self.get(id) else { return false };
        self.get(top).is_some_and(|top| unit.path.starts_with(&top.path))
    }

    /// A unit and all below it, in any order.
    pub fn within<'a>(&'a self, top: &'a Unit) -> impl Iterator<Item = &'a Unit> {
        self.units.values().filter(|unit| unit.path.starts_with(&top.path))
    }

    /// The names from the top down to a unit.
    pub fn full_name(&self, id: UnitId) -> String {
        let mut names: Vec<&str> = self.upwards(id).map(|unit| unit.name.as_str()).collect();
        // The issuer's own name is left out, unless it is the only one.
        if names.len() > 1 {
            names.pop();
        }
        names.reverse();
        names.join(" / ")
    }

    /// The units of a scope with their full names, each before those below it.
    pub fn listed(&self, scope: &Scope) -> Vec<(&Unit, String)> {
        let mut units: Vec<&Unit> =
            self.units.values().filter(|unit| scope.covers(&unit.path)).collect();
        units.sort_by_cached_key(|unit| {
            let mut names: Vec<String> = self.search_names_upwards(unit.id).collect();
            names.reverse();
            names
        });
        units.into_iter().map(|unit| (unit, self.full_name(unit.id))).collect()
    }

    /// A unit and then each one above it.
    pub fn upwards(&self, id: UnitId) -> impl Iterator<Item = &Unit> {
        std::iter::successors(self.get(id), |unit| self.get(unit.parent?)).take(MAX_DEPTH + 1)
    }

    /// The unit within `base` that a name means, whatever its case and diacritics.
    pub fn find(&self, base: UnitId, name: &UnitName) -> Result<UnitId, UnitError> {
        let is_base = matches!(&name.0[..], [only] if self.search_names_upwards(base).next() == Some(for_search(only)));
        self.search(base, &name.0)?
            .or(is_base.then_some(base))
            .ok_or_else(|| UnitError::Unknown(name.to_string()))
    }

    /// Like [`Tree::find`], but drafts the units that are missing, below the last that exists.
    pub fn find_or_draft(&mut self, base: UnitId, name: &UnitName) -> Result<UnitId, UnitError> {
        let mut known = name.depth();
        let mut unit = base;
        while known > 0 {
            if let Some(found) = self.search(base, &name.0[..known])? {
                unit = found;
                break;
            }
            known -= 1;
        }
        for missing in &name.0[known..] {
            unit = self.draft(unit, missing)?;
        }
        Ok(unit)
    }

    /// Drafts one unit. [`save_drafts`](super::save_drafts) stores it.
    pub fn draft(&mut self, parent: UnitId, name: &str) -> Result<UnitId, UnitError> {
        let name = one_name(name)?;
        let above = self.get(parent).ok_or_else(|| UnitError::Unknown(parent.to_string()))?;
        if above.depth() >= MAX_DEPTH || self.units.len() > MAX_UNITS {
            return Err(UnitError::TooMany);
        }
        if self.child(parent, &name).is_some() {
            return Err(UnitError::Exists);
        }
        let id = UnitId::generate();
        let path = format!("{}{id}/", above.path);
        self.insert(Unit { id, parent: Some(parent), name, path });
        self.drafts.push(id);
        Ok(id)
    }

    /// The full names of the drafted units.
    pub fn drafted(&self) -> Vec<String> {
        self.drafts.iter().map(|&id| self.full_name(id)).collect()
    }

    pub(super) fn take_drafts(&mut self) -> Vec<Unit> {
        self.drafts.drain(..).map(|id| self.units[&id].clone()).collect()
    }

    pub(super) fn child(&self, parent: UnitId, name: &str) -> Option<&Unit> {
        self.called(name).find(|unit| unit.parent == Some(parent))
    }

    fn called<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Unit> + use<'a> {
        self.by_name.get(&for_search(name)).into_iter().flatten().map(|id| &self.units[id])
    }

    /// The normalised names of a unit and then of each one above it.
    fn search_names_upwards(&self, id: UnitId) -> impl Iterator<Item = String> {
        self.upwards(id).map(|unit| for_search(&unit.name))
    }

    /// First follows the names straight down from `base`. If that leads nowhere, it looks for any
    /// unit within `base` whose full name ends in them.
    fn search(&self, base: UnitId, names: &[String]) -> Result<Option<UnitId>, UnitError> {
        let direct = names.iter().try_fold(base, |parent, name| Some(self.child(parent, name)?.id));
        if direct.is_some() {
            return Ok(direct);
        }
        let Some(last) = names.last() else { return Ok(None) };
        let is_match = |unit: &&Unit| {
            let own = self.search_names_upwards(unit.id).take(names.len());
            let wanted = names.iter().rev().map(|name| for_search(name));
            self.is_within(unit.id, base) && own.eq(wanted)
        };
        let matches: Vec<&Unit> = self.called(last).filter(is_match).collect();
        match matches[..] {
            [] => Ok(None),
            [only] => Ok(Some(only.id)),
            [one, ..] => Err(UnitError::Ambiguous(names.join(" / "), self.full_name(one.id))),
        }
    }

    fn insert(&mut self, unit: Unit) {
        self.by_name.entry(for_search(&unit.name)).or_default().push(unit.id);
        self.units.insert(unit.id, unit);
    }
}
