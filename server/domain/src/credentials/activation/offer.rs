//! The second step: a new seed, encrypted into the link that the QR code shows (M6).

use cardpass_protocol::secret::Secret;
use cardpass_protocol::{Link, Seed, Ticket, TransferKey};
use cardpass_store::{InternalError, Result};
use zeroize::Zeroizing;

use super::state::{Activation, LIFETIME, State};
use crate::audit::{Change, Kind};

/// A link, and the key to the seed in it.
#[derive(Debug, Clone)]
pub struct Offer {
    link: Link,
    pub(super) transfer_key: TransferKey,
}

impl Activation {
    pub(super) async fn make_offer(&mut self, change: &mut Change) -> Result<()> {
        let (seed, transfer_key) = (Seed(Secret::draw()), TransferKey(Secret::draw()));
        let link =
            Link::seal(change.settings().issuer.url.clone(), Ticket::draw(), &seed, &transfer_key);
        let (expires_at, offer) = (change.now() + LIFETIME, Offer { link, transfer_key });
        change.record(self.event(Kind::QrCodeOffered));
        self.replace_state(change, State::Offered { expires_at, offer }).await
    }
}

impl Offer {
    /// What the QR code holds.
    pub fn link(&self) -> &Link {
        &self.link
    }

    pub(super) fn seed(&self) -> Result<Seed> {
        self.link.open(&self.transfer_key).map_err(|_| InternalError::Damaged("offer"))
    }

    pub(super) fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new([self.transfer_key.0.expose(), self.link.to_string().as_bytes()].concat())
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (key, link) = bytes.split_first_chunk()?;
        let link = std::str::from_utf8(link).ok()?.parse().ok()?;
        Some(Self { link, transfer_key: TransferKey(Secret::new(*key)) })
    }
}
