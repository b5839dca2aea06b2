//! `cardpass person sync`.

use anyhow::Result;
use cardpass_admin::operations::{Principal, import};
use cardpass_admin::provisioning::ldap::Reading;

use super::context::Context;
use super::provision::{Flags, Progress, advise};

pub async fn run(flags: &Flags, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let progress = Progress::new()?;
    let mut show = |phase, done, total| progress.show(phase, done, total);
    let synced =
        import::sync_directory(operator, flags.options(), &mut show).await.map_err(advise)?;
    drop(progress);
    let Reading { entries, without_id, unaffiliated, disabled, referrals } = synced.reading;
    context.note(format!(
        "Read {entries} entries. Left out: {without_id} without a national id, {unaffiliated} \
         without an affiliation, {referrals} referred to other servers. Disabled: {disabled}."
    ));
    flags.print(&synced.imported, context)
}
