//! The record of each phone (M7), from its claim to its end.

pub mod activation;
mod app_revision;
mod carry_over;
mod check_in;
mod copy_detection;
mod credential;
mod deletion;
mod follow_card;
mod lookup;
mod loss;
mod notice;
mod online_pin;
mod phone_requests;
pub mod push;
mod raise_level;
mod rename;
mod replacement;
mod revocation;
pub mod seed;
pub mod suspension;
pub(crate) mod suspension_cause;
mod table;

pub use app_revision::{NextRevision, Revision};
pub use carry_over::{CarriedOver, Outlook, carry_over, outlooks};
pub use check_in::CheckInRefusal;
pub use credential::{Credential, State, is_late};
pub use deletion::delete_phone;
pub use follow_card::follow_next_card;
pub use lookup::{active, all, find, find_active, find_own, find_working};
pub use loss::{
    LossReported, find_again, lift_losses, report_loss_by_link, report_loss_by_password,
};
pub use phone_requests::{PhoneRefusal, PhoneRequest, serve_phone};
pub use raise_level::{RaiseRefusal, highest_level, raise_level};
pub use rename::rename;
pub use replacement::confirm_phone;
pub use revocation::revoke_phone;
pub(crate) use table::delete;
