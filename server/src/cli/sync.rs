//! `cardpass person sync`.

use anyhow::Result;
use cardpass_admin::provisioning::ldap::{self, Reading, SyncError};
use cardpass_domain::AppState;

use super::context::{Context, operator};
use super::provision::{Flags, Watcher, advise};

pub async fn run(flags: &Flags, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let mut watcher = Watcher::new()?;
    let adjust = |run| flags.adjust(run);
    let synced = match ldap::sync(app, &operator(), adjust, &mut watcher).await {
        Err(SyncError::Stop(stop)) => return Err(advise(stop)),
        synced => synced?,
    };
    let Reading { entries, without_id, unaffiliated, disabled, referrals } = synced.reading;
    context.note(format!(
        "Read {entries} entries. Left out: {without_id} without a national id, {unaffiliated} \
         without an affiliation, {referrals} referred to other servers. Disabled: {disabled}."
    ));
    flags.report(&synced.report, watcher, app, context).await
}
