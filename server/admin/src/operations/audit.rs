//! Exporting and pruning the audit log, and tracing the people in it (M18, R13).

use cardpass_domain::audit::{self, Event, Export, Kind, Range, Reach};
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::{self, Person};

use super::error::Result;
use super::principal::Principal;

/// Records an export and opens it, with or without personal details.
pub async fn export(caller: &Principal, range: Range, with_details: bool) -> Result<Export> {
    caller.require_operator()?;
    Ok(Export::begin(caller.app(), caller.actor().clone(), range, with_details).await?)
}

/// Removes all events that are older than the setting `audit_months`, and returns how many.
pub async fn prune(caller: &Principal) -> Result<u64> {
    caller.require_operator()?;
    Ok(audit::prune(caller.app(), caller.actor().clone(), Reach::All).await?)
}

/// The person whom events name by an id, unless they are erased. The look is recorded.
pub async fn trace(caller: &Principal, id: PersonId) -> Result<Option<Person>> {
    caller.require_operator()?;
    let mut change = caller.begin().await?;
    let Some(person) = people::by_id(&mut change, id).await? else { return Ok(None) };
    change.record(Event::new(Kind::PersonTraced).about(id));
    change.commit().await?;
    Ok(Some(person))
}
