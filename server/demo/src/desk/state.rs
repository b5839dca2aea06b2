//! What the page's requests share.

use cardpass_demo::{Issuer, Party};
use tokio::sync::Mutex;

use super::reader::Reader;

/// All that stands behind the page.
pub struct Desk {
    /// The running installation.
    pub issuer: Issuer,
    /// The relying party.
    pub bank: Party,
    /// How many mails the run in the terminal caused. The page does not show those.
    pub earlier_mails: usize,
    /// The card reader.
    pub reader: Mutex<Reader>,
}
