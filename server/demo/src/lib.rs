//! A whole Cardpass on loopback: the real server and the real phone core, with stand-ins for the
//! card, its authority, the browser and the mailbox. The demo and the tests share it.

mod authority;
mod browser;
mod clock;
mod inbox;
mod issuer;
mod node;
mod party;
mod phone;

pub use authority::{Card, Holder, TestCa};
pub use browser::{Browser, Page};
pub use clock::MovableClock;
pub use inbox::{Inbox, Mail, Mood};
pub use issuer::Issuer;
pub use node::Node;
pub use party::{Answer, Party};
pub use phone::Phone;
