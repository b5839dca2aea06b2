//! The keys that sign ID tokens and receipts.

use cardpass_domain::relying_parties::signing::{self, Draft, Handover, Published, Purpose};

use super::error::Result;
use super::principal::Principal;

/// The published keys of one purpose.
pub async fn list(caller: &Principal, purpose: Purpose) -> Result<Vec<Published>> {
    caller.require_operator()?;
    Ok(signing::published(&mut caller.app().read(), purpose).await?)
}

/// Publishes a new key, and has it take over.
pub async fn rotate(caller: &Principal, purpose: Purpose, handover: Handover) -> Result<Published> {
    caller.require_operator()?;
    // Generating an RSA key takes a while, so it comes before the transaction.
    let draft = Draft::generate(purpose).await?;
    let mut change = caller.begin().await?;
    let key = signing::rotate(&mut change, draft, handover).await?;
    change.commit().await?;
    Ok(key)
}
