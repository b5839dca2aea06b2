//! What an activation offers to a phone: a link with an encrypted seed, and the key to it (M6).

use cardpass_protocol::secret::Secret;
use cardpass_protocol::{Link, Seed, Ticket, TransferKey};
use cardpass_store::{InternalError, Result};
use zeroize::Zeroizing;

use crate::config::Settings;

/// A link, and the key to the seed in it.
#[derive(Debug, Clone)]
pub struct Offer {
    link: Link,
    pub(super) transfer_key: TransferKey,
}

impl Offer {
    /// An offer of a new seed.
    pub(super) fn generate(settings: &Settings) -> Self {
        let seed = Seed(Secret::draw());
        let transfer_key = TransferKey(Secret::draw());
        let link = Link::seal(settings.issuer.url.clone(), Ticket::draw(), &seed, &transfer_key);
        Self { link, transfer_key }
    }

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
