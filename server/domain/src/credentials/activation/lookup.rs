//! Finding a person's activations.

use cardpass_protocol::Seed;
use cardpass_store::Result;

use super::state::{Activation, State};
use super::table;
use crate::audit::{Change, LockedPerson};
use crate::credentials::Credential;
use crate::ids::{ActivationId, PersonId};
use crate::login::session::Session;
use crate::state::Connection;

/// A person's own activation, whichever session began it.
pub async fn find(
    conn: &mut Connection,
    id: ActivationId,
    owner: PersonId,
) -> Result<Option<Activation>> {
    Ok(table::find(conn, id).await?.filter(|activation| activation.person == owner))
}

/// The activation that a person has under way, if it can go on.
pub async fn under_way(conn: &mut Connection, person: PersonId) -> Result<Option<Activation>> {
    let now = conn.now();
    let can_go_on =
        |activation: &Activation| !activation.has_expired(now) || activation.can_repeat();
    Ok(table::unfinished(conn, person).await?.into_iter().find(can_go_on))
}

/// The seed of a phone that waits for its first code.
pub(crate) async fn seed_of(conn: &mut Connection, phone: &Credential) -> Result<Option<Seed>> {
    for activation in table::unfinished(conn, phone.person).await? {
        if let State::Claimed { offer, credential, .. } = activation.state
            && credential == phone.id
        {
            return offer.seed().map(Some);
        }
    }
    Ok(None)
}

/// One of a person's activations, if this session began it.
pub(super) async fn of_session(
    change: &mut Change,
    locked: LockedPerson,
    session: &Session,
    id: ActivationId,
) -> Result<Option<Activation>> {
    locked.check(session.person)?;
    let found = find(change, id, session.person).await?;
    Ok(found.filter(|activation| activation.session == session.id))
}
