//! What a source says of a person, and what that source may do.

use cardpass_pki::NationalId;
use cardpass_protocol::text::{MAX_NAME, TextError, line};

use super::affiliations::Affiliations;
use super::error::UpdateError;
use crate::config::PersonField;
use crate::ids::UnitId;
use crate::people::SELF_CHOSEN;
use crate::people::affiliation::UNNAMED_FILE;
use crate::people::fields::{Email, Particulars, Record, Username};
use crate::people::person::Person;
use crate::people::unit::{Tree, UnitError, UnitName};

/// What a source says of a person. A field that it leaves out stays as it is.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Entry {
    pub national_id: NationalId,
    pub username: Option<Username>,
    /// An empty name says that the person has only the other one.
    pub given_name: Option<String>,
    pub family_name: Option<String>,
    /// The source could not have given both names, so a new person may have more than this says.
    pub has_partial_name: bool,
    pub email: Option<Email>,
    pub particulars: Particulars,
    /// The fields to empty, unless this entry fills them.
    pub cleared: Vec<PersonField>,
    /// For a person who has no affiliation to give them a unit.
    pub unit: Option<UnitRef>,
    pub affiliations: Affiliations,
}

/// How a source names a unit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum UnitRef {
    Id(UnitId),
    Name(UnitName),
}

/// Where entries come from.
#[derive(Debug, Clone)]
pub struct Source {
    /// Under which it keeps its affiliations.
    pub name: String,
    /// It reaches only the people and units within this one.
    pub base: UnitId,
    /// Whether a unit that does not exist is added.
    pub may_add_units: bool,
    /// Whether a person who is registered already is refused.
    pub only_adds: bool,
    /// The people whose entries it leaves alone: the member of staff behind it, and those above.
    pub spared: Vec<NationalId>,
    pub trust: Trust,
    /// It gives only some of its people and affiliations, so what it leaves out has not ended.
    pub is_partial: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// It keeps off an e-mail address that the person confirmed.
    Feed,
    /// Somebody has dealt with this very person.
    Direct,
    /// The person's own card, whose number is right whatever its check digit.
    Card,
}

impl Source {
    /// The name under which staff and operators keep what they enter by hand.
    pub(crate) const BY_HAND: &str = "office";
    /// A file, a directory or another system.
    pub fn feed(name: &str, base: UnitId) -> Self {
        let name = name.to_owned();
        Self {
            name,
            base,
            may_add_units: false,
            only_adds: false,
            spared: Vec::new(),
            trust: Trust::Feed,
            is_partial: false,
        }
    }

    /// A file. One with a name keeps its affiliations apart from those of other files.
    pub fn file(name: Option<&str>, base: UnitId) -> Result<Self, TextError> {
        let name = name.map(|name| line(name, MAX_NAME)).transpose()?;
        Ok(Self::feed(
            &name.map_or(UNNAMED_FILE.into(), |name| format!("file:{}", name.to_lowercase())),
            base,
        ))
    }

    /// A form in the office. Like a feed, it keeps off an address that the person confirmed.
    pub fn office(base: UnitId) -> Self {
        Self::feed(Self::BY_HAND, base)
    }

    /// An operator, or the person themselves.
    pub fn direct() -> Self {
        Self { trust: Trust::Direct, ..Self::office(UnitId::ROOT) }
    }

    /// The person, as they choose a user name.
    pub(crate) fn own_choice() -> Self {
        Self { name: SELF_CHOSEN.to_owned(), ..Self::direct() }
    }

    pub(crate) fn is_by_hand(&self) -> bool {
        self.name == Self::BY_HAND
    }

    pub(crate) fn is_form(&self) -> bool {
        self.is_by_hand() && self.trust == Trust::Feed
    }

    pub fn locate(&self, place: &UnitRef, tree: &Tree) -> Result<UnitId, UnitError> {
        match place {
            UnitRef::Id(id) if tree.is_within(*id, self.base) => Ok(*id),
            UnitRef::Id(id) => Err(UnitError::Unknown(id.to_string())),
            UnitRef::Name(name) => tree.find(self.base, name),
        }
    }

    /// Drafts the units that entries name, if it may. The longest names go first, so that the
    /// order of the entries makes no difference. What cannot be drafted is then not found.
    pub fn draft_units<'a>(&self, entries: impl Iterator<Item = &'a Entry>, tree: &mut Tree) {
        let mut seen = std::collections::HashSet::new();
        let names = entries.flat_map(Entry::places).filter_map(|place| match place {
            UnitRef::Name(name) if self.may_add_units && seen.insert(name) => Some(name),
            _ => None,
        });
        let mut names = Vec::from_iter(names);
        names.sort_by_key(|name| std::cmp::Reverse(name.depth()));
        for name in names {
            tree.find_or_draft(self.base, name).ok();
        }
    }
}

impl Entry {
    /// One that says nothing yet.
    pub fn new(national_id: NationalId) -> Self {
        let (username, given_name, family_name, email) = Default::default();
        let (particulars, cleared, unit, affiliations) = Default::default();
        Self {
            national_id,
            username,
            given_name,
            family_name,
            has_partial_name: false,
            email,
            particulars,
            cleared,
            unit,
            affiliations,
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

    pub fn is_switch_off(&self) -> bool {
        self.affiliations == Affiliations::CutOff
    }

    /// Whether it says anything of units.
    pub(crate) fn needs_tree(&self) -> bool {
        self.unit.is_some() || self.affiliations != Affiliations::Unsaid
    }

    fn places(&self) -> impl Iterator<Item = &UnitRef> {
        self.unit.iter().chain(self.affiliations.ties().iter().flat_map(|tie| &tie.unit))
    }

    /// The given name and the family name, of which one may be empty.
    fn names_over(&self, old: Option<&Record>) -> Result<(String, String), UpdateError> {
        let kept = old.map(|old| (old.given_name.clone(), old.family_name.clone()));
        let names = match (self.given_name.clone(), self.family_name.clone(), kept) {
            (.., None) if self.has_partial_name => return Err(UpdateError::PartialName),
            // Sources differ on which of the two an only name is.
            (Some(only), None, Some(kept)) | (None, Some(only), Some(kept))
                if old.is_some_and(|old| old.only_name() == Some(&only)) =>
            {
                kept
            }
            (given, family, kept) => {
                let (kept_given, kept_family) = kept.unwrap_or_default();
                (given.unwrap_or(kept_given), family.unwrap_or(kept_family))
            }
        };
        if names.0.is_empty() && names.1.is_empty() {
            Err(UpdateError::Nameless)
        } else {
            Ok(names)
        }
    }

    pub(crate) fn over(&self, old: Option<&Record>) -> Result<Record, UpdateError> {
        let (given_name, family_name) = self.names_over(old)?;
        let mut particulars = old.map(|old| old.particulars.clone()).unwrap_or_default();
        let (mut username, mut email) =
            old.map_or((None, None), |it| (it.username.clone(), it.email.clone()));
        for datum in &self.cleared {
            match datum {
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
