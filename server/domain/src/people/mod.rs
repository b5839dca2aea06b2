//! The people whom the issuer knows.

pub mod activity;
pub mod affiliation;
pub(crate) mod affiliation_kinds;
pub mod applicant;
pub mod attempts;
pub mod check_digit;
pub mod email_change;
pub mod email_replacement;
mod fields;
pub mod invitation;
pub mod language;
pub mod listing;
mod load;
mod lookup;
mod notice;
pub mod one_time_token;
pub mod own_data;
pub mod own_username;
pub mod password;
mod person;
mod save;
pub mod search;
pub mod status;
pub mod terms;
pub mod unit;
pub mod update;

pub use fields::{
    Document, DocumentKind, Email, FieldError, MAX_TEXT, Organisation, Particulars, Proof, Record,
    Username, born, home_address, name, paragraphs,
};
pub use load::{by_id, by_ids, find, get};
pub use lookup::{Handle, MAX_HANDLE, MalformedHandle, Named, ids_of, named, resolve};
pub use notice::{inform, notify, notify_by_id, write_to};
pub use person::{Confirmer, Person, SELF_CHOSEN, associated_data};
pub use save::{clear_usernames, unconfirm_email};
pub(crate) use save::{confirm_email, save};
