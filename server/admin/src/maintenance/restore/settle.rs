//! What a restore does to every row of a kind.

use cardpass_domain::audit::Change;
use cardpass_domain::credentials::activation::{self, Cancellation};
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::relying_parties::{self, PartyError};
use cardpass_domain::staff;
use cardpass_protocol::Step;
use cardpass_store::{InternalError, Result, sql};

use crate::provisioning::scim::sources;

/// Each of these may have been used, ended or sent since the backup.
const ENDINGS: &[&str] = &[
    "DELETE FROM session",
    "DELETE FROM staff_session",
    "DELETE FROM card_ticket",
    "DELETE FROM sso_grant",
    "DELETE FROM pass",
    "DELETE FROM email_change",
    "DELETE FROM approval",
    "DELETE FROM answer",
    "DELETE FROM upload",
    "DELETE FROM key_handover",
    "DELETE FROM ocsp_answer WHERE reason IS NULL",
    "UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL, error = 'withdrawn'
     WHERE next_try_at IS NOT NULL",
    "UPDATE crl_source SET due_at = 0, busy_until = NULL",
];

/// Ends sessions, activations and links, drops unsent mail, and spends every code up to now.
pub async fn end_what_was_under_way(change: &mut Change) -> Result<()> {
    let activating = sql("SELECT DISTINCT person FROM activation WHERE expires_at IS NOT NULL");
    for mut row in activating.all(change).await? {
        activation::cancel_all(change, row.take()?, Cancellation::Abandoned).await?;
    }
    for ending in ENDINGS {
        sql(ending).run(change).await?;
    }
    let spend = sql("UPDATE seed SET last_step = $1, watched_party = NULL WHERE last_step < $1");
    spend.bind(Step::at(change.now().0)).run(change).await.map(drop)
}

/// Phones count as lost, so that each holder can take their own back with the card.
pub async fn lock_down(change: &mut Change) -> Result<()> {
    let suspend = sql("INSERT INTO suspension (credential, cause, since)
                       SELECT credential, $1, $2 FROM seed WHERE true ON CONFLICT DO NOTHING");
    suspend.bind(Cause::Lost.name()).bind(change.now()).run(change).await?;
    sql("UPDATE seed SET suspended = 1").run(change).await?;
    sql("DELETE FROM party_key").run(change).await?;
    for source in sources::list(change).await? {
        sources::rotate(change, &source.name).await.or(Err(InternalError::Damaged("source")))?;
    }
    for party in relying_parties::list(change).await? {
        relying_parties::set_disabled(change, party.id, true).await.map_err(
            |error| match error {
                PartyError::Internal(fault) => fault,
                _ => InternalError::Damaged("relying party"),
            },
        )?;
    }
    for right in staff::all(change).await?.into_iter().flat_map(|it| it.grants) {
        staff::end(change, right.id, "removed").await?;
    }
    Ok(())
}
