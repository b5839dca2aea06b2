//! What a restore does to whole tables.

use cardpass_domain::audit::Change;
use cardpass_domain::credentials::activation::{self, Cancellation};
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::relying_parties::{self, PartyError};
use cardpass_domain::staff;
use cardpass_domain::tables::{Restore, TABLES};
use cardpass_protocol::Step;
use cardpass_store::{InternalError, Result, sql};

use crate::provisioning::scim::sources;

/// Carries out each table's restore duty. That ends sessions, activations and links, drops unsent
/// mail, and spends every code up to now.
pub(super) async fn end_what_was_under_way(change: &mut Change) -> Result<()> {
    for table in TABLES {
        match table.restore {
            Restore::Keep => {}
            Restore::Run(statement) => {
                sql(statement).run(change).await?;
            }
            Restore::SpendCodes(statement) => {
                sql(statement).bind(Step::at(change.now().0)).run(change).await?;
            }
            Restore::CancelActivations => cancel_activations(change).await?,
        }
    }
    Ok(())
}

/// Suspends every phone, voids every key of a party, a source or the management API, and removes every role grant.
///
/// The phones count as lost, so that each holder can get their own back with the card.
pub(super) async fn lock_down(change: &mut Change) -> Result<()> {
    let suspend = sql("INSERT INTO suspension (credential, cause, since)
                       SELECT credential, $1, $2 FROM seed WHERE true ON CONFLICT DO NOTHING");
    suspend.bind(Cause::Lost.name()).bind(change.now()).run(change).await?;
    sql("UPDATE seed SET suspended = 1").run(change).await?;
    sql("DELETE FROM party_key").run(change).await?;
    sql("DELETE FROM api_secret").run(change).await?;
    for source in sources::list(change).await? {
        sources::rotate(change, &source.name).await.or(Err(InternalError::Damaged("source")))?;
    }
    for party in relying_parties::list(change).await? {
        match relying_parties::set_disabled(change, party.id, true).await {
            Ok(_) => {}
            Err(PartyError::Internal(error)) => return Err(error),
            Err(_) => return Err(InternalError::Damaged("relying party")),
        }
    }
    for member in staff::all(change).await? {
        for grant in member.grants {
            staff::end(change, grant.id, "removed").await?;
        }
    }
    Ok(())
}

async fn cancel_activations(change: &mut Change) -> Result<()> {
    let select = sql("SELECT DISTINCT person FROM activation WHERE expires_at IS NOT NULL");
    for person in select.values(change).await? {
        let locked = change.lock_person(person).await?;
        activation::cancel_all(change, locked, Cancellation::Abandoned).await?;
    }
    Ok(())
}
