//! From a card login to an active phone: a mailed code, a QR code, a claim and a first code.
//!
//! Every step takes the person's lock, reads the activation, decides and writes it back.

mod claim;
mod confirm;
mod mailed_code;
mod offer;
mod stage;
mod state;
mod stored;

use std::time::Duration;

use cardpass_protocol::{CredentialId, Seed};
use cardpass_store::Result;

pub use claim::{ClaimRefusal, claim, claimed_by};
pub use confirm::confirm;
pub use mailed_code::{BeginRefusal, begin, enter_mailed_code, resend};
pub use offer::Offer;
pub use stage::{NextStage, Stage, stage};
pub use state::{Activation, Cancellation, LIFETIME, State};

use super::credential;
use crate::audit::{Actor, Change};
use crate::ids::{ActivationId, PersonId};
use crate::login::session::Session;
use crate::state::{AppState, Connection};
use crate::{credentials, people, requests};

/// How many wrong mailed codes cancel an activation, and how many wrong first codes.
pub const MAX_TRIES: u32 = 5;

/// How often the mailed code can be sent again.
const MAX_RESENDS: u32 = 3;

/// How often the QR code can be replaced.
const MAX_RENEWALS: u32 = 10;

/// An activation that has been expired this long is cancelled.
const ABANDONED_AFTER: Duration = Duration::from_mins(30);

/// What came of a typed code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Typed {
    /// The activation has moved on, or ended, or was not waiting for this code. Show its state.
    Settled,
    /// It was wrong, and cost a try.
    Wrong,
    /// It was the phone's previous code, and cost no try.
    Late,
}

/// A person's own activation, whichever session began it.
pub async fn find(
    conn: &mut Connection,
    id: ActivationId,
    owner: PersonId,
) -> Result<Option<Activation>> {
    Ok(stored::find(conn, id).await?.filter(|activation| activation.person == owner))
}

/// Whether the person has an approved request and a confirmed address (M2, M5).
pub async fn is_allowed(conn: &mut Connection, person: &people::Person) -> Result<bool> {
    let is_fit = person.status.is_good() && person.confirmed_email().is_some();
    Ok(is_fit && requests::is_approved(conn, person.id).await?)
}

/// Whether the person may have one more phone, or this one in the place of another.
pub async fn has_room(
    conn: &mut Connection,
    person: PersonId,
    replaces: Option<CredentialId>,
) -> Result<bool> {
    let phones = credentials::active(conn, person).await?;
    let is_replacement = phones.iter().any(|phone| Some(phone.id) == replaces);
    Ok(is_replacement || phones.len() < conn.settings().credentials.max_phones as usize)
}

/// Cancels activations that nobody finished, which erases their secrets.
pub async fn cancel_abandoned(app: &AppState) -> Result<()> {
    let before = app.now() - ABANDONED_AFTER;
    for (id, person) in stored::expired_before(&mut app.read(), before).await? {
        let mut change = Change::begin(app, Actor::System).await?;
        change.lock_person(person).await?;
        let found = stored::find(&mut change, id).await?;
        if let Some(mut activation) = found.filter(|it| it.has_expired(before)) {
            activation.cancel(&mut change, Cancellation::Abandoned).await?;
        }
        change.commit().await?;
    }
    Ok(())
}

/// Cancels the activation that waits for this phone's first code. The caller holds the person's lock.
pub(crate) async fn withdraw(
    change: &mut Change,
    phone: &credential::Credential,
    why: Cancellation,
) -> Result<()> {
    for mut activation in stored::unfinished(change, phone.person).await? {
        if matches!(activation.state, State::Claimed { credential, .. } if credential == phone.id) {
            activation.cancel(change, why).await?;
        }
    }
    Ok(())
}

/// The seed of a phone that waits for its first code.
pub(crate) async fn seed_of(
    conn: &mut Connection,
    phone: &credential::Credential,
) -> Result<Option<Seed>> {
    for activation in stored::unfinished(conn, phone.person).await? {
        if let State::Claimed { offer, credential, .. } = activation.state
            && credential == phone.id
        {
            return offer.seed().map(Some);
        }
    }
    Ok(None)
}

/// The activation that a person has under way, if it can go on.
pub async fn under_way(conn: &mut Connection, person: PersonId) -> Result<Option<Activation>> {
    let now = conn.now();
    let can_go_on =
        |activation: &Activation| !activation.has_expired(now) || activation.can_repeat();
    Ok(stored::unfinished(conn, person).await?.into_iter().find(can_go_on))
}

/// Cancels every activation that a person has under way. The caller holds their lock.
pub async fn cancel_all(change: &mut Change, person: PersonId, why: Cancellation) -> Result<()> {
    for mut activation in stored::unfinished(change, person).await? {
        activation.cancel(change, why).await?;
    }
    Ok(())
}

/// Locks and reads an activation that this session began.
async fn take(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
) -> Result<Option<Activation>> {
    change.lock_person(session.person).await?;
    Ok(find(change, id, session.person).await?.filter(|it| it.session == session.id))
}

/// Replaces the QR code, and with it the seed. A phone that claimed the old one is dropped.
pub async fn renew(change: &mut Change, session: &Session, id: ActivationId) -> Result<()> {
    let has_offer =
        |it: &Activation| matches!(it.state, State::Offered { .. } | State::Claimed { .. });
    match take(change, session, id).await?.filter(|it| has_offer(it) && it.can_repeat()) {
        Some(mut activation) => {
            activation.repeats += 1;
            activation.make_offer(change).await
        }
        None => Ok(()),
    }
}
