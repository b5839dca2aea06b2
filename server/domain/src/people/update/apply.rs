//! Adding or changing one person.

use std::collections::HashSet;

use cardpass_store::Result;

use super::carry_out::carry_out;
use super::entry::Entry;
use super::error::UpdateError;
use super::lock::lock;
use super::plan::plan;
use super::source::Source;
use super::step::Applied;
use crate::audit::Change;
use crate::ids::{PersonId, UnitId};
use crate::people::lookup::{self};
use crate::people::person::Person;
use crate::people::search::Indexing;
use crate::people::unit::{self, Tree};
use crate::people::{self};

/// Adds or changes a person. A changed e-mail address must be confirmed anew. It takes the [`lock`]
/// on all people, which must come before the lock of any one person.
pub async fn apply(
    change: &mut Change,
    entry: Entry,
    source: &Source,
) -> Result<(Person, Applied), UpdateError> {
    let people_lock = lock(change).await?;
    let mut tree = None;
    if entry.needs_tree() || source.base != UnitId::ROOT {
        let mut loaded = Tree::load(change).await?;
        source.draft_units([&entry].into_iter(), &mut loaded);
        unit::save_drafts(change, people_lock, &mut loaded).await?;
        tree = Some(loaded);
    }
    let known = lookup::ids_of(change, &[Some(&entry.national_id)]).await?.pop().flatten();
    let locked = change.lock_people(known).await?;
    let id = known.unwrap_or_else(PersonId::generate);
    let mut steps = plan(change, source, tree.as_ref(), &[(id, &entry)]).await?;
    let step = steps.remove(0)?.unless_blocked(source, &HashSet::new())?;
    let applied = step.applied;
    if applied == Applied::Skipped && step.before.is_none() {
        return Err(UpdateError::Spared(entry.national_id));
    }
    carry_out(change, people_lock, &locked, source, vec![step], Indexing::Now).await?;
    Ok((people::get(change, id).await?, applied))
}
