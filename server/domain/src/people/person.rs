//! A person as the issuer knows them.

use cardpass_store::{Result, Row};
use cardpass_system::clock::Time;

use super::fields::{Email, Record, Username};
use super::status::Status;
use super::{SELF_CHOSEN, associated_data};
use crate::ids::{PersonId, UnitId};
use crate::state::Connection;

/// A person in the register.
#[derive(Debug, Clone)]
pub struct Person {
    /// Stands for them everywhere else.
    pub id: PersonId,
    /// What the register holds.
    pub record: Record,
    /// The source that gave their user name, or [`SELF_CHOSEN`].
    pub username_source: Option<String>,
    /// When the RA or they themselves confirmed the present e-mail address (M5).
    pub email_confirmed_at: Option<Time>,
    /// Whether they gave it themselves, on the portal or to the help desk.
    pub email_is_own: bool,
    /// Whose staff look after them: that of their primary affiliation, if they have one.
    pub unit: UnitId,
    /// When their last affiliation ends, if all do.
    pub ends_at: Option<Time>,
    /// Where they are in their life cycle.
    pub status: Status,
}

/// Who has confirmed an e-mail address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Confirmer {
    Person,
    /// On the person's word, so a source that still has the dead one does not bring that back.
    HelpDesk,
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

    pub(crate) fn read(mut row: Row, conn: &Connection) -> Result<Self> {
        let id = row.take()?;
        let record = Record {
            national_id: row.parsed("national id")?,
            username: row.maybe()?.map(Username),
            given_name: row.take()?,
            family_name: row.take()?,
            email: row.maybe()?.map(Email),
            particulars: conn.vault().unseal_json(associated_data(id), &row.take::<Vec<u8>>()?)?,
        };
        Ok(Self {
            id,
            record,
            username_source: row.maybe()?,
            email_confirmed_at: row.maybe()?,
            email_is_own: row.take()?,
            unit: row.take()?,
            ends_at: row.maybe()?,
            status: Status::read(&mut row)?,
        })
    }

    /// Given name and family name.
    pub fn full_name(&self) -> String {
        self.record.full_name()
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
