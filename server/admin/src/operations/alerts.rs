//! What has failed where nobody was watching.

use cardpass_domain::staff::Permission;

use super::error::Result;
use super::principal::Principal;
use crate::maintenance::check::alerts::{self, Alert};

/// The alerts that an administrator should look into.
pub async fn list(caller: &Principal) -> Result<Vec<Alert>> {
    caller.require(Permission::Administer)?;
    Ok(alerts::find(&mut caller.app().read()).await?)
}
