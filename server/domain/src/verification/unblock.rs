//! Ending the blocks that wrong codes, wrong passwords and "Not me" have caused.

use cardpass_store::Result;

use super::wrong_codes;
use crate::audit::{Change, Event, Kind};
use crate::ids::{PartyId, PersonId};
use crate::{approvals, people};

/// Lets a party take a person's codes and ask for their approvals again. Without a party it ends
/// every block, those after wrong passwords too. Returns at how many parties there were wrong
/// codes.
pub async fn refill(
    change: &mut Change,
    person: PersonId,
    party: Option<PartyId>,
) -> Result<usize> {
    let locked = change.lock_person(person).await?;
    let count = wrong_codes::clear(change, locked, party).await?;
    approvals::cooldown::lift(change, locked, party).await?;
    approvals::purge_unapproved(change, locked, party).await?;
    if party.is_none() && people::attempts::purge(change, locked, None).await? {
        change.record(Event::new(Kind::BlocksEnded).about(person));
    }
    Ok(count)
}
