//! A party takes its request back.

use cardpass_store::Result;

use super::approval::{Approval, LockedApproval, State, lock};
use crate::audit::Change;
use crate::ids::{ApprovalId, PartyId};

/// Takes a party's request back, if it still waits. Returns it as it stands then.
pub async fn cancel(
    change: &mut Change,
    id: ApprovalId,
    party: PartyId,
) -> Result<Option<Approval>> {
    let Some(LockedApproval { locked, mut approval }) = lock(change, id, party).await? else {
        return Ok(None);
    };
    if approval.state == State::Pending {
        approval.end(change, locked, State::Cancelled).await?;
    }
    Ok(Some(approval))
}
