//! The errors of a person's fields as messages, so that staff read them in their own language.

use cardpass_domain::i18n::Message;
use cardpass_domain::people::FieldError;
use cardpass_domain::people::check_digit::WrongNumber;
use cardpass_domain::people::unit::{MAX_DEPTH, MAX_UNITS, UnitError};
use cardpass_domain::people::update::UpdateError;
use cardpass_pki::MalformedNationalId;
use cardpass_protocol::text::TextError;
use cardpass_store::named::Unnamed;

/// An error that can be the cause of a problem in a source.
pub trait ToCause {
    /// The end of a sentence that begins with the refused value.
    fn to_cause(&self) -> Message;
}

/// A text that has no translation, such as what a directory said.
pub fn verbatim(text: impl ToString) -> Message {
    Message::new("cause.verbatim").with("text", text)
}

impl ToCause for TextError {
    fn to_cause(&self) -> Message {
        match self {
            Self::Empty => Message::new("cause.empty"),
            Self::TooLong(most) => Message::new("cause.too-long").with("most", most),
            Self::Control => Message::new("cause.control"),
        }
    }
}

impl ToCause for FieldError {
    fn to_cause(&self) -> Message {
        Message::new(match self {
            Self::Text(error) => return error.to_cause(),
            Self::Email => "cause.email",
            Self::Username => "cause.username",
            Self::Date => "cause.no-date",
            Self::Born => "cause.born",
            Self::Document => "cause.document",
        })
    }
}

impl ToCause for MalformedNationalId {
    fn to_cause(&self) -> Message {
        Message::new("cause.national-id")
    }
}

impl ToCause for WrongNumber {
    fn to_cause(&self) -> Message {
        match self {
            Self::Check => Message::new("cause.check-digit"),
            Self::Form { country, .. } => {
                Message::new("cause.number-form").with("country", country)
            }
        }
    }
}

impl ToCause for Unnamed {
    fn to_cause(&self) -> Message {
        Message::new("cause.one-of").with("names", self.0.join(", "))
    }
}

impl ToCause for UnitError {
    fn to_cause(&self) -> Message {
        match self {
            Self::Text(error) => error.to_cause(),
            Self::Malformed => Message::new("cause.unit-name"),
            Self::Unknown(name) => Message::new("cause.unknown-unit").with("name", name),
            Self::Ambiguous(name, example) => {
                Message::new("cause.ambiguous-unit").with("name", name).with("example", example)
            }
            Self::TooMany => Message::new("cause.too-many-units")
                .with("depth", MAX_DEPTH)
                .with("most", MAX_UNITS),
            Self::Exists | Self::Circular | Self::InUse => verbatim(self),
        }
    }
}

impl ToCause for UpdateError {
    fn to_cause(&self) -> Message {
        match self {
            Self::Elsewhere(id) => Message::new("cause.elsewhere").with("id", id),
            Self::Number(_, error) => error.to_cause(),
            Self::Nameless => Message::new("cause.nameless"),
            Self::PartialName => Message::new("cause.partial-name"),
            Self::Clash(name) => Message::new("cause.clash").with("name", name),
            Self::Unit(error) => error.to_cause(),
            Self::TooManyAffiliations => Message::new("cause.too-many-affiliations"),
            // No file causes the others.
            _ => verbatim(self),
        }
    }
}
