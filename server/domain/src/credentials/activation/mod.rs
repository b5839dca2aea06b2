//! From a card login to an active phone: a mailed code, a QR code, a claim and a first code.
//!
//! Every step takes the person's lock, reads the activation, decides and writes it back.

mod begin;
mod cancel;
mod claim;
mod confirm;
mod eligibility;
mod lookup;
mod mailed_code;
mod offer;
mod qr_code;
mod stage;
mod state;
mod table;
mod transition;

pub use begin::{BeginRefusal, begin};
pub(crate) use cancel::withdraw;
pub use cancel::{cancel_abandoned, cancel_all};
pub use claim::{ClaimRefusal, claim, claimed_by};
pub(super) use confirm::confirm;
pub use eligibility::{is_allowed, may_add_phone};
pub(crate) use lookup::seed_of;
pub use lookup::{find, under_way};
pub use mailed_code::{enter_mailed_code, resend};
pub use offer::Offer;
pub use qr_code::renew;
pub use stage::{NextStage, Stage, stage};
pub use state::{Activation, Cancellation, LIFETIME, MAX_TRIES, State};
pub use transition::Typed;
