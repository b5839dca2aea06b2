//! `cardpass person sync`.

use anyhow::Result;

use super::provision::Flags;
use super::{Context, operator};
use crate::register::directory::{self, Reading};
use crate::register::provision::Stop;
use crate::support::Instance;

pub async fn run(flags: &Flags, instance: &Instance, context: &mut Context<'_>) -> Result<()> {
    let source = directory::source(instance).await?;
    let (reading, listed) = directory::read(instance, operator()).await?;
    let Reading { entries, without_id, unaffiliated, referrals } = reading;
    context.note(format!(
        "Read {entries} entries. Left out: {without_id} without a national id, {unaffiliated} \
         without an affiliation, {referrals} referred to other servers."
    ));
    let outcome = flags.run((source, true), listed, instance, context).await;
    outcome.map_err(|error| match error.downcast::<Stop>() {
        Ok(stop) => directory::explain(stop, instance).into(),
        Err(other) => other,
    })
}
