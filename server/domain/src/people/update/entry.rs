//! What a source says of a person.

use cardpass_pki::NationalId;
use jiff::civil::Date;

use super::error::UpdateError;
use crate::config::PersonField;
use crate::ids::{AffiliationId, UnitId};
use crate::people::affiliation::{Affiliation, Kind};
use crate::people::fields::{Email, Particulars, Record, Username};
use crate::people::person::Person;
use crate::people::unit::UnitName;

/// What a source says of a person. A field that it leaves out stays as it is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    /// Whom it is about.
    pub national_id: NationalId,
    /// The name that they log in with.
    pub username: Option<Username>,
    /// Their given name. An empty name says that the person has only the other one.
    pub given_name: Option<String>,
    /// Their family name, which may be empty in the same way.
    pub family_name: Option<String>,
    /// The source could not have given both names, so a new person may have more than this says.
    pub has_partial_name: bool,
    /// Their e-mail address.
    pub email: Option<Email>,
    /// The other details that the RA records (M3).
    pub particulars: Particulars,
    /// The fields to empty, unless this entry fills them.
    pub cleared: Vec<PersonField>,
    /// For a person who has no affiliation to give them a unit.
    pub unit: Option<UnitRef>,
    /// What it says of their affiliations.
    pub affiliations: Affiliations,
}

/// How a source names a unit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum UnitRef {
    /// By its id.
    Id(UnitId),
    /// By its name or path.
    Name(UnitName),
}

impl Entry {
    /// One that says nothing yet.
    pub fn new(national_id: NationalId) -> Self {
        Self {
            national_id,
            username: None,
            given_name: None,
            family_name: None,
            has_partial_name: false,
            email: None,
            particulars: Particulars::default(),
            cleared: Vec::new(),
            unit: None,
            affiliations: Affiliations::Unsaid,
        }
    }

    /// One that changes nothing of a person.
    pub fn of(person: &Person) -> Self {
        Self::new(person.record.national_id.clone())
    }

    /// One that ends the source's affiliations of a person at once, and says nothing else.
    pub fn switch_off(national_id: NationalId) -> Self {
        Self { affiliations: Affiliations::CutOff, ..Self::new(national_id) }
    }

    /// Whether it ends the source's affiliations at once.
    pub fn is_switch_off(&self) -> bool {
        self.affiliations == Affiliations::CutOff
    }

    /// Whether it says anything of units.
    pub(crate) fn needs_tree(&self) -> bool {
        self.unit.is_some() || self.affiliations != Affiliations::Unsaid
    }

    pub(super) fn places(&self) -> impl Iterator<Item = &UnitRef> {
        self.unit.iter().chain(self.affiliations.entries().iter().flat_map(|entry| &entry.unit))
    }

    /// The given name and the family name, of which one may be empty.
    fn names_over(&self, old: Option<&Record>) -> Result<(String, String), UpdateError> {
        if old.is_none() && self.has_partial_name {
            return Err(UpdateError::PartialName);
        }
        let (old_given, old_family) =
            old.map_or(("", ""), |old| (&old.given_name, &old.family_name));
        // Sources differ on whether a person's only name is the given name or the family name.
        let repeats_only_name = match (&self.given_name, &self.family_name) {
            (Some(only), None) | (None, Some(only)) => {
                old.is_some_and(|old| old.only_name() == Some(only))
            }
            _ => false,
        };
        let (given, family) = if repeats_only_name {
            (old_given, old_family)
        } else {
            (
                self.given_name.as_deref().unwrap_or(old_given),
                self.family_name.as_deref().unwrap_or(old_family),
            )
        };
        if given.is_empty() && family.is_empty() {
            return Err(UpdateError::Nameless);
        }
        Ok((given.to_owned(), family.to_owned()))
    }

    /// The record that results from laying this entry over the old one.
    pub(crate) fn over(&self, old: Option<&Record>) -> Result<Record, UpdateError> {
        let (given_name, family_name) = self.names_over(old)?;
        let mut particulars = old.map(|old| old.particulars.clone()).unwrap_or_default();
        let mut username = old.and_then(|old| old.username.clone());
        let mut email = old.and_then(|old| old.email.clone());
        for field in &self.cleared {
            match field {
                PersonField::Email => email = None,
                PersonField::Username => username = None,
                PersonField::Born => particulars.born = None,
                PersonField::Address => particulars.address = None,
                PersonField::Document => particulars.document = None,
                PersonField::Organisation => particulars.organisation = None,
            }
        }
        Ok(Record {
            national_id: self.national_id.clone(),
            username: self.username.clone().or(username),
            given_name,
            family_name,
            email: self.email.clone().or(email),
            particulars: self.particulars.clone().over(&particulars),
        })
    }
}

/// From this year on, a date stands for no end.
const NEVER: i16 = 2999;

/// What an entry says of affiliations.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Affiliations {
    /// Nothing.
    #[default]
    Unsaid,
    /// These are all that the source knows, so its others end. An empty list closes the person. A
    /// single one that says nothing only lists the person, and ends none. A partial source ends
    /// none either.
    All(Vec<AffiliationEntry>),
    /// The source's affiliations end wherever they are, and no grace period follows them. If it
    /// has none, the person gets one that has ended.
    CutOff,
    /// One is added, or changed if the source has one of that kind in that unit.
    One(AffiliationEntry),
    /// One ends now, whichever source keeps it.
    EndOne(AffiliationId),
    /// One is set as the audit log has it, after a restore. Its sponsor stays.
    Restored(Affiliation),
}

/// One affiliation as a source gives it. What it leaves out stays as it is.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct AffiliationEntry {
    /// Its kind.
    pub kind: Option<Kind>,
    /// Its unit.
    pub unit: Option<UnitRef>,
    /// When it ends.
    pub end: End,
    /// Who answers for it. By default that is the source.
    pub sponsor: Option<String>,
    /// Whether it is to be the primary one. Otherwise the primary one stays while it lasts.
    pub is_primary: bool,
}

/// What a source says of an affiliation's end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum End {
    /// Nothing.
    #[default]
    Unsaid,
    /// It knows of none. All but employees then get one that is put off while they are listed.
    Open,
    /// This is its last day.
    After(Date),
}

impl End {
    /// A last day as systems write it, with their stand-ins for "none".
    pub fn on(day: Date) -> Result<Self, &'static str> {
        // What a system makes of an empty date would end the affiliation at once.
        if day <= Date::constant(1970, 1, 2) {
            return Err("it is too long ago; leave it empty for no end");
        }
        if day.year() >= NEVER { Ok(Self::Open) } else { Ok(Self::After(day)) }
    }
}

impl AffiliationEntry {
    /// Whether it comes from a row whose cells for it are missing or empty.
    pub fn is_blank(&self) -> bool {
        [End::Unsaid, End::Open].into_iter().any(|end| *self == Self { end, ..Self::default() })
    }
}

impl Affiliations {
    pub(crate) fn entries(&self) -> &[AffiliationEntry] {
        match self {
            Self::All(entries) => entries,
            Self::One(entry) => std::slice::from_ref(entry),
            Self::Unsaid | Self::CutOff | Self::EndOne(_) | Self::Restored(_) => &[],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use jiff::civil::date;

    #[test]
    fn a_stand_in_for_no_date_ends_nobody() {
        assert!(End::on(date(1, 1, 1)).is_err() && End::on(date(1970, 1, 1)).is_err());
        assert_eq!(End::on(date(9999, 12, 31)), Ok(End::Open));
        assert_eq!(End::on(date(2020, 1, 31)), Ok(End::After(date(2020, 1, 31))));
    }
}
