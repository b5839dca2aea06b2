//! What the issuer records about a person (M3), and the rule for each field.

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

/// A person's record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Record {
    /// The number that their card carries, with its country.
    pub national_id: NationalId,
    /// A name by which relying parties may know them.
    pub username: Option<Username>,
    /// Empty if the family name is the person's only name.
    pub given_name: String,
    /// Empty if the given name is the person's only name.
    pub family_name: String,
    /// Their e-mail address, whether or not it is confirmed.
    pub email: Option<Email>,
    /// The fields that are stored encrypted.
    pub particulars: Particulars,
}

/// The part of a record that only the registration authority (RA) needs. It is stored encrypted.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Particulars {
    /// The date of birth.
    pub born: Option<Date>,
    /// The home address.
    pub address: Option<String>,
    /// The identity document that the RA saw.
    pub document: Option<Document>,
    /// The organisation that the person belongs to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub organisation: Option<Box<Organisation>>,
}

/// The organisation that a person belongs to, and which proofs of that the RA saw.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Organisation {
    /// Its name.
    pub name: String,
    /// Its legal form.
    pub legal_status: Option<String>,
    /// Its registration number.
    pub number: Option<String>,
    /// Its postal address.
    pub address: Option<String>,
    /// What the RA saw proof of.
    pub proofs: Vec<Proof>,
}

named! {
    /// What a proof about an organisation shows.
    pub enum Proof {
        /// The organisation exists.
        Exists = "exists",
        /// The person belongs to it.
        Belongs = "belongs",
        /// The person may represent it.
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
    if date.year() < 1900 || date.to_string() > now.date() {
        return Err(FieldError::Born);
    }
    Ok(date)
}

/// A reason that staff give, or a request's text. It may have line breaks.
pub fn paragraphs(typed: &str) -> Result<String, TextError> {
    let text = typed.replace("\r\n", "\n").replace('\t', " ");
    line(&text.replace('\n', " "), MAX_TEXT)?;
    Ok(text.trim().to_owned())
}

impl Particulars {
    /// These particulars, with each missing one taken from `old`.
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
    /// The fields that an approval needs and this record lacks.
    pub fn missing(&self, settings: &Settings) -> Vec<&'static str> {
        let Particulars { born, address, document, organisation } = &self.particulars;
        let is_missing = |field: &&PersonField| match field {
            PersonField::Email => self.email.is_none(),
            PersonField::Born => born.is_none(),
            PersonField::Address => address.is_none(),
            PersonField::Document => document.is_none(),
            PersonField::Username => self.username.is_none(),
            PersonField::Organisation => organisation.is_none(),
        };
        settings.people.required_data.iter().filter(is_missing).map(|field| field.name()).collect()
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
            born: text("born").and_then(|date| date.parse().ok()),
            address: text("address"),
            document: text("document").and_then(|document| document.parse().ok()),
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

    /// The record under the names that commands and files use.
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
        let address = typed.parse::<lettre::Address>().or(Err(FieldError::Email))?;
        // `ana@example` is well-formed, but no mail reaches it.
        let has_ending = address.domain().rsplit_once('.').is_some_and(|(_, end)| end.len() > 1);
        if !is_plain || !has_ending {
            return Err(FieldError::Email);
        }
        Ok(Self(typed.to_owned()))
    }
}

/// A name by which relying parties may know a person, in the form of [`normalise::username`].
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
pub struct Document {
    /// What kind of document it is.
    pub kind: DocumentKind,
    /// The number printed on it.
    pub number: String,
}

/// The documents that M3 allows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DocumentKind {
    /// An identity card.
    IdCard,
    /// A passport.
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
