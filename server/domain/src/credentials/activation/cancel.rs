//! Cancelling activations that are under way.

use std::time::Duration;

use cardpass_store::Result;

use super::state::{Cancellation, State};
use super::table::{self, Expired};
use crate::audit::{Actor, Change, LockedPerson};
use crate::credentials::Credential;
use crate::state::AppState;

/// An activation that has been expired this long is cancelled.
const ABANDONED_AFTER: Duration = Duration::from_mins(30);

/// Cancels activations that nobody finished, which erases their secrets.
pub async fn cancel_abandoned(app: &AppState) -> Result<()> {
    let before = app.now() - ABANDONED_AFTER;
    for Expired { id, person } in table::expired_before(&mut app.read(), before).await? {
        let mut change = Change::begin(app, Actor::System).await?;
        let locked = change.lock_person(person).await?;
        let found = table::find(&mut change, id).await?;
        if let Some(mut activation) = found.filter(|activation| activation.has_expired(before)) {
            activation.cancel(&mut change, locked, Cancellation::Abandoned).await?;
        }
        change.commit().await?;
    }
    Ok(())
}

/// Cancels the activation that waits for this phone's first code.
pub(crate) async fn withdraw(
    change: &mut Change,
    locked: LockedPerson,
    phone: &Credential,
    why: Cancellation,
) -> Result<()> {
    locked.check(phone.person)?;
    for mut activation in table::unfinished(change, phone.person).await? {
        if matches!(activation.state, State::Claimed { credential, .. } if credential == phone.id) {
            activation.cancel(change, locked, why).await?;
        }
    }
    Ok(())
}

/// Cancels every activation that a person has under way.
pub async fn cancel_all(
    change: &mut Change,
    locked: LockedPerson,
    why: Cancellation,
) -> Result<()> {
    let person = locked.id();
    for mut activation in table::unfinished(change, person).await? {
        activation.cancel(change, locked, why).await?;
    }
    Ok(())
}
