//! The languages of pages and mail, and the issuer's own logo and documents.

mod issuer_pages;
mod languages;
mod message;

pub use issuer_pages::{Document, IssuerPages};
pub use languages::{Argument, BUILT_IN, Language};

/// The English messages of the web app, as a Fluent file.
pub const APP_MESSAGES: &str = include_str!("../../locales/app/en.ftl");
pub use message::Message;
