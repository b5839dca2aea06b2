//! Approvals: a party asks a person to approve a text, and the person's phone signs it (M13).
//!
//! Only somebody who sees the party's screen can approve. They type the number that it shows, or
//! scan its QR code. A login by scanning begins as an open approval, which names no person.

mod answer;
mod approval;
mod ask;
mod claims;
pub mod cooldown;
mod expiry;
mod link;
mod login_text;
mod open;
mod outcome;
pub mod push;
mod receipt;
mod scan;
mod table;
mod text;
pub mod web_push;

pub use answer::AnswerRefusal;
pub(crate) use answer::{approve, decline, waiting};
pub use approval::{Approval, Disclosure, Given, PhoneFacts, State};
pub(crate) use ask::why_no_credential;
pub use ask::{Ask, AskRefusal, Asked, DEFAULT_SECONDS, SECONDS, ask};
pub use claims::released_claims;
pub use expiry::purge_old;
pub use link::{QR_CODE_LASTS, link, qr_code};
pub use login_text::{LoginText, MAX_LOGIN_TEXT};
pub use open::{OpenApproval, OpenAsk, Scanner, ask_anybody};
pub use outcome::{NextState, Progress, cancel, outcome, progress};
pub use receipt::receipt;
pub use scan::ScanRefusal;
pub(crate) use scan::scan;
pub(crate) use table::{LONGEST_WAIT, LockedApproval, lock, purge_unapproved, save};
pub use table::{find, of_person};
pub use text::{INVISIBLE, TextFlaw, read_text};
