//! User names are checked against the state after the run: one that a person gives up is free for
//! another, unless that person's own entry is refused.

use std::collections::{HashMap, HashSet};

use cardpass_domain::ids::PersonId;
use cardpass_domain::people::update::{Source, Step, UpdateError};

/// Decides the steps that want a name which somebody else has now. `renamed` are those who give
/// theirs up; whoever is refused here is taken out of it.
pub(super) fn resolve(
    source: &Source,
    contested: Vec<Step>,
    renamed: &mut HashSet<PersonId>,
) -> Vec<Result<Step, UpdateError>> {
    let mut waiting_for: HashMap<PersonId, Vec<usize>> = HashMap::new();
    for (at, step) in contested.iter().enumerate() {
        for holder in &step.name_holders {
            waiting_for.entry(holder.person).or_default().push(at);
        }
    }
    let mut unchecked: Vec<_> = (0..contested.len()).collect();
    while let Some(at) = unchecked.pop() {
        let person = contested[at].after.person.id;
        if contested[at].blocker(source, renamed).is_some() && renamed.remove(&person) {
            unchecked.extend(waiting_for.remove(&person).unwrap_or_default());
        }
    }
    contested.into_iter().map(|step| step.unless_blocked(source, renamed)).collect()
}
