//! A person as the issuer knows them.

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_system::clock::Time;

use super::fields::{Email, Record};
use super::status::Status;
use crate::ids::{PersonId, UnitId};

/// The source of a user name that the person chose.
pub const SELF_CHOSEN: &str = "self";

/// A registered person.
#[derive(Debug, Clone)]
pub struct Person {
    /// Stands for them everywhere else.
    pub id: PersonId,
    /// Their names, addresses and other details.
    pub record: Record,
    /// The source that gave their user name, or [`SELF_CHOSEN`].
    pub username_source: Option<String>,
    /// When the RA or they themselves confirmed the present e-mail address (M5).
    pub email_confirmed_at: Option<Time>,
    /// Whether they gave it themselves, on the portal or to the help desk.
    pub email_is_own: bool,
    /// The unit whose staff look after them: that of their primary affiliation, if they have one.
    pub unit: UnitId,
    /// When their last affiliation ends, if all do.
    pub ends_at: Option<Time>,
    /// Where they are in their life cycle.
    pub status: Status,
}

/// Who has confirmed an e-mail address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Confirmer {
    /// The person, by typing a mailed code on the portal.
    Person,
    /// The help desk, at the person's request. It counts as the person's own, so a source that
    /// still has the old address does not bring that back.
    HelpDesk,
    /// An officer of the registration authority, by approving a request.
    Ra,
}

impl Person {
    /// One who has yet to be stored.
    pub fn new(id: PersonId, record: Record, unit: UnitId, now: Time) -> Self {
        let status = Status { seen_at: now, ..Status::default() };
        Self {
            id,
            record,
            username_source: None,
            email_confirmed_at: None,
            email_is_own: false,
            unit,
            ends_at: None,
            status,
        }
    }

    /// Given name and family name.
    pub fn full_name(&self) -> String {
        self.record.full_name()
    }

    /// Their name with their national id, as messages show them.
    pub fn label(&self) -> String {
        format!("{} ({})", self.full_name(), self.record.national_id)
    }

    /// Whether they chose their user name themselves, so that no source vouches for it.
    pub fn has_own_username(&self) -> bool {
        self.username_source.as_deref() == Some(SELF_CHOSEN)
    }

    /// The only address that codes and links may go to.
    pub fn confirmed_email(&self) -> Option<&Email> {
        self.record.email.as_ref().filter(|_| self.email_confirmed_at.is_some())
    }
}

/// Binds a person's encrypted particulars to that person.
pub fn associated_data(id: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Particulars, row: id.0, person: id.0 }
}
