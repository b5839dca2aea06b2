//! The second step: a new seed, encrypted into the link that the QR code shows (M6).

use cardpass_store::Result;

use super::lookup;
use super::offer::Offer;
use super::state::{Activation, LIFETIME, State};
use crate::audit::{Change, Kind, LockedPerson};
use crate::ids::ActivationId;
use crate::login::session::Session;

/// Replaces the QR code, and with it the seed. A phone that claimed the old one is dropped.
pub async fn renew(change: &mut Change, session: &Session, id: ActivationId) -> Result<()> {
    let locked = change.lock_person(session.person).await?;
    let Some(mut activation) = lookup::of_session(change, locked, session, id).await? else {
        return Ok(());
    };
    let has_offer = matches!(activation.state, State::Offered { .. } | State::Claimed { .. });
    if !has_offer || !activation.can_repeat() {
        return Ok(());
    }
    activation.repeats += 1;
    activation.make_offer(change, locked).await
}

impl Activation {
    /// Generates a seed, and offers it in a new QR code.
    pub(super) async fn make_offer(
        &mut self,
        change: &mut Change,
        locked: LockedPerson,
    ) -> Result<()> {
        let offer = Offer::generate(change.settings());
        let expires_at = change.now() + LIFETIME;
        change.record(self.event(Kind::QrCodeOffered));
        self.replace_state(change, locked, State::Offered { expires_at, offer }).await
    }
}
