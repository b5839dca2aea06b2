//! What every HTML page shares: its frame, its words, its forms, its headers and its error pages.

pub mod assets;
pub mod cookies;
mod destination;
mod error_page;
mod field;
mod form;
mod guard;
pub mod language;
pub mod login_step;
pub mod markdown;
mod page;
mod port;
mod problem;
mod question;
pub mod record;
mod repeat;

pub use destination::{Destination, SSO_CANCEL, SSO_CONTINUE, is_own};
pub use field::Field;
pub use form::{Answers, Id, Mistake, Mistakes, read_form, refuse_foreign};
pub use guard::{protect, protective_headers, serve};
pub use page::{Action, Answer, Page, ShownMistake, Visitor, go_to, render};
pub use port::Port;
pub use problem::Problem;
pub use question::Question;
pub use repeat::NotFinal;
