//! What the register holds of a person (M3), and the rule for each field.

use std::fmt;
use std::str::FromStr;

use cardpass_pki::NationalId;
use cardpass_protocol::text::{TextError, line};
use cardpass_store::named;
use cardpass_system::clock::Time;
use cardpass_system::normalise;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::config::{PersonField, Settings};

/// The most characters in [`paragraphs`].
pub const MAX_TEXT: usize = 2000;
const MAX_NAME: usize = 200;
const MAX_ADDRESS: usize = 500;
const MAX_EMAIL: usize = 254;
const MAX_USERNAME: usize = 128;
const MAX_DOCUMENT_NUMBER: usize = 64;

/// A person's entry.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Record {
    pub national_id: NationalId,
    pub username: Option<Username>,
    /// Empty if the family name is the person's only name.
    pub given_name: String,
    /// Empty if the given name is the person's only name.
    pub family_name: String,
    pub email: Option<Email>,
    pub particulars: Particulars,
}

/// The part of an entry that only the RA needs. It is stored encrypted.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Particulars {
    pub born: Option<Date>,
    pub address: Option<String>,
    pub document: Option<Document>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub organisation: Option<Box<Organisation>>,
}

/// The organisation to which a person is tied, and which proofs of that the RA saw.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Organisation {
    pub name: String,
    pub legal_status: Option<String>,
    pub number: Option<String>,
    pub address: Option<String>,
    pub proofs: Vec<Proof>,
}

named! {
    /// What a proof about an organisation shows.
    pub enum Proof {
        Exists = "exists",
        Belongs = "belongs",
        Represents = "represents",
    }
}

/// Why a field was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum FieldError {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("an e-mail address looks like name@example.org")]
    Email,
    #[error("a user name has no spaces")]
    Username,
    #[error("write an existing date as year-month-day, such as 1985-01-31")]
    Date,
    #[error("the date of birth must lie between 1900 and today")]
    Born,
    #[error("write the document as id-card:NUMBER or passport:NUMBER")]
    Document,
}

/// A given name or a family name.
pub fn name(typed: &str) -> Result<String, FieldError> {
    Ok(line(typed, MAX_NAME)?.to_owned())
}

/// A home address, on one line.
pub fn home_address(typed: &str) -> Result<String, FieldError> {
    Ok(line(typed, MAX_ADDRESS)?.to_owned())
}

/// A date of birth.
pub fn born(typed: &str, now: Time) -> Result<Date, FieldError> {
    let date = Date::strptime("%Y-%m-%d", typed.trim()).map_err(|_| FieldError::Date)?;
    let is_plausible = date.year() >= 1900 && date.to_string() <= now.date();
    is_plausible.then_some(date).ok_or(FieldError::Born)
}

/// A reason that staff give, or a request's text. It may have line breaks.
pub fn paragraphs(typed: &str) -> Result<String, TextError> {
    let text = typed.replace("\r\n", "\n").replace('\t', " ");
    line(&text.replace('\n', " "), MAX_TEXT)?;
    Ok(text.trim().to_owned())
}

impl Particulars {
    /// These, and those of `old` where these have none.
    pub fn over(self, old: &Self) -> Self {
        Self {
            born: self.born.or(old.born),
            address: self.address.or_else(|| old.address.clone()),
            document: self.document.or_else(|| old.document.clone()),
            organisation: self.organisation.or_else(|| old.organisation.clone()),
        }
    }
}

impl Record {
    /// The fields that an approval needs and this entry lacks.
    pub fn missing(&self, settings: &Settings) -> Vec<&'static str> {
        let Particulars { born, address, document, organisation } = &self.particulars;
        let is_missing = |datum: &&PersonField| match datum {
            PersonField::Email => self.email.is_none(),
            PersonField::Born => born.is_none(),
            PersonField::Address => address.is_none(),
            PersonField::Document => document.is_none(),
            PersonField::Username => self.username.is_none(),
            PersonField::Organisation => organisation.is_none(),
        };
        settings.people.required_data.iter().filter(is_missing).map(|datum| datum.name()).collect()
    }

    /// Given name and family name, or the only one.
    pub fn full_name(&self) -> String {
        format!("{} {}", self.given_name, self.family_name).trim().to_owned()
    }

    /// The given name, if the person has one.
    pub fn given_name(&self) -> Option<&str> {
        Some(self.given_name.as_str()).filter(|name| !name.is_empty())
    }

    /// The family name, if the person has one.
    pub fn family_name(&self) -> Option<&str> {
        Some(self.family_name.as_str()).filter(|name| !name.is_empty())
    }

    /// The name of a person who has only one.
    pub fn only_name(&self) -> Option<&str> {
        self.given_name().xor(self.family_name())
    }

    /// Undoes [`Record::to_json`].
    pub fn from_json(json: &serde_json::Value) -> Option<Self> {
        let text = |name: &str| json[name].as_str().map(str::to_owned);
        let particulars = Particulars {
            born: text("born").and_then(|it| it.parse().ok()),
            address: text("address"),
            document: text("document").and_then(|it| it.parse().ok()),
            organisation: serde_json::from_value(json["organisation"].clone()).ok()?,
        };
        Some(Self {
            national_id: text("id")?.parse().ok()?,
            username: text("username").map(Username),
            given_name: text("given_name").unwrap_or_default(),
            family_name: text("family_name").unwrap_or_default(),
            email: text("email").map(Email),
            particulars,
        })
    }

    /// The entry under the names that commands and files use.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::json!({
            "id": self.national_id.as_str(),
            "given_name": self.given_name(),
            "family_name": self.family_name(),
            "email": self.email.as_ref().map(Email::as_str),
            "born": self.particulars.born,
            "address": self.particulars.address,
            "document": self.particulars.document.as_ref().map(Document::to_string),
            "username": self.username.as_ref().map(Username::as_str),
            "organisation": self.particulars.organisation,
        })
    }
}

/// An address that mail can be sent to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Email(pub(super) String);

impl Email {
    /// As it was typed.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Email {
    type Err = FieldError;

    fn from_str(typed: &str) -> Result<Self, FieldError> {
        let typed = line(typed, MAX_EMAIL)?;
        let is_plain = !typed.contains(|c: char| c.is_whitespace() || "\"<>[]".contains(c));
        typed.parse::<lettre::Address>().ok().filter(|_| is_plain).ok_or(FieldError::Email)?;
        Ok(Self(typed.to_owned()))
    }
}

/// A name by which relying parties may know a person, in the form of [`fold::username`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Username(pub(super) String);

impl Username {
    /// In lower case.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Username {
    type Err = FieldError;

    fn from_str(typed: &str) -> Result<Self, FieldError> {
        let name = normalise::username(line(typed, MAX_USERNAME)?);
        if line(&name, MAX_USERNAME)?.contains(char::is_whitespace) || name.trim() != name {
            return Err(FieldError::Username);
        }
        Ok(Self(name))
    }
}

/// The identity document that the RA saw.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Document {
    pub kind: DocumentKind,
    pub number: String,
}

/// The documents that M3 allows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum DocumentKind {
    IdCard,
    Passport,
}

impl FromStr for Document {
    type Err = FieldError;

    fn from_str(typed: &str) -> Result<Self, FieldError> {
        let (kind, number) = typed.split_once(':').ok_or(FieldError::Document)?;
        let kind = match kind.trim().to_ascii_lowercase().as_str() {
            "id-card" => DocumentKind::IdCard,
            "passport" => DocumentKind::Passport,
            _ => return Err(FieldError::Document),
        };
        Ok(Self { kind, number: line(number, MAX_DOCUMENT_NUMBER)?.to_owned() })
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            DocumentKind::IdCard => write!(f, "id-card:{}", self.number),
            DocumentKind::Passport => write!(f, "passport:{}", self.number),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn an_address_that_is_taken_is_one_mailbox(typed in "[a-c.,;<\"\r\n č+]{1,5}@[a-c.,> ]{1,6}") {
            if let Ok(email) = typed.parse::<Email>() {
                prop_assert!(email.as_str().parse::<lettre::Address>().is_ok());
                prop_assert!(!email.as_str().contains([',', ';', '<', '>', '\r', '\n', ' ']));
            }
        }

        #[test]
        fn a_document_reads_back(typed in " ?(id-card|PASSPORT|visa)?:?\\PC{0,70}") {
            if let Ok(document) = typed.parse::<Document>() {
                prop_assert_eq!(document.to_string().parse(), Ok(document));
            }
        }

        #[test]
        fn a_birth_is_on_a_day_that_has_been(y in 1850_i16..2100, m in 0_i8..14, d in 0_i8..33) {
            let expected = Date::new(y, m, d).ok().filter(|_| (1900..2027).contains(&y));
            let today = "2026-12-31".parse().unwrap();
            prop_assert_eq!(born(&format!("{y}-{m:02}-{d:02}"), today).ok(), expected);
        }
    }
}
