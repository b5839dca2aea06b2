//! From a directory's entry to the register's, by the attributes that the settings name.

use std::collections::BTreeSet;
use std::fmt::Display;

use ldap3::SearchEntry;

use super::values::{self, Belonging};
use crate::person;
use crate::register::provision::{Problems, Stop};
use crate::register::{Affiliations, End, Entry, Place, Tie};
use crate::support::Instance;
use crate::support::clock::Time;
use crate::support::settings::Settings;

pub struct Mapping<'a> {
    settings: &'a Settings,
    now: Time,
}

/// What a directory's entry is.
pub enum Mapped {
    Person(Box<Entry>),
    /// With its user name, if it has one.
    WithoutId(Option<String>),
    Unaffiliated,
    /// Its problem has been noted.
    Wrong,
}

impl<'a> Mapping<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        Self { settings: instance.settings(), now: instance.now() }
    }

    /// Nothing else is asked of the directory.
    pub fn attributes(&self) -> Vec<String> {
        let it = self.settings;
        let all = [
            &it.ldap_attribute_id,
            &it.ldap_attribute_username,
            &it.ldap_attribute_given_name,
            &it.ldap_attribute_family_name,
            &it.ldap_attribute_email,
            &it.ldap_attribute_born,
            &it.ldap_attribute_address,
            &it.ldap_attribute_document,
            &it.ldap_attribute_unit,
            &it.ldap_attribute_affiliation,
            &it.ldap_attribute_primary,
            &it.ldap_attribute_end,
            &it.ldap_attribute_sponsor,
        ];
        Vec::from_iter(BTreeSet::from_iter(all.into_iter().filter(|it| !it.is_empty()).cloned()))
    }

    pub fn read(&self, found: &SearchEntry, problems: &mut Problems) -> Mapped {
        let (it, mut fields) = (self.settings, Fields { found, problems });
        let numbers = fields.all(&it.ldap_attribute_id);
        let mut entry = match values::national_id(&numbers, &it.country, &it.ldap_id_type) {
            Ok(Some(id)) => Entry::new(id),
            Ok(None) => {
                let username = fields.all(&it.ldap_attribute_username).first().copied();
                return Mapped::WithoutId(username.map(str::to_owned));
            }
            Err(cause) => {
                note(problems, &found.dn, &it.ldap_attribute_id, cause);
                return Mapped::Wrong;
            }
        };
        let Some(ties) = self.ties(&mut fields) else { return Mapped::Unaffiliated };
        entry.affiliations = Affiliations::All(ties);
        entry.username = fields.first(&it.ldap_attribute_username, str::parse);
        entry.given_name = fields.first(&it.ldap_attribute_given_name, person::name);
        entry.family_name = fields.first(&it.ldap_attribute_family_name, person::name);
        entry.email = fields.first(&it.ldap_attribute_email, str::parse);
        let rest = &mut entry.particulars;
        rest.born = fields.first(&it.ldap_attribute_born, |text| values::born(text, self.now));
        rest.address = fields.first(&it.ldap_attribute_address, values::address);
        rest.document = fields.first(&it.ldap_attribute_document, str::parse);
        Mapped::Person(Box::new(entry))
    }

    /// One for each kind. `None` if the entry says that the person does not belong.
    fn ties(&self, fields: &mut Fields<'_>) -> Option<Vec<Tie>> {
        let it = self.settings;
        let said = fields.all(&it.ldap_attribute_affiliation).into_iter();
        let said = Vec::from_iter(said.filter_map(|text| {
            fields.checked(&it.ldap_attribute_affiliation, values::belonging(text))
        }));
        if !said.is_empty() && said.iter().all(|it| *it == Belonging::Outside) {
            return None;
        }
        let primary = fields.first(&it.ldap_attribute_primary, values::belonging);
        let end = fields.first(&it.ldap_attribute_end, |text| values::end(text, &it.time_zone));
        let tie = Tie {
            unit: fields.first(&it.ldap_attribute_unit, str::parse).map(Place::Name),
            end: end.unwrap_or(End::Open),
            sponsor: fields.first(&it.ldap_attribute_sponsor, person::name),
            ..Tie::default()
        };
        let kinds = BTreeSet::from_iter(said.into_iter().filter_map(|it| match it {
            Belonging::As(kind) => Some(kind),
            Belonging::Member | Belonging::Outside => None,
        }));
        let ties = Vec::from_iter(kinds.into_iter().map(|kind| Tie {
            kind: Some(kind),
            is_primary: primary == Some(Belonging::As(kind)),
            ..tie.clone()
        }));
        Some(if ties.is_empty() { vec![tie] } else { ties })
    }

    /// Names attributes where the register's checks have named a file's columns.
    pub fn explain(&self, stop: Stop) -> Stop {
        let Stop::Problems(mut problems) = stop else { return stop };
        let it = self.settings;
        let names =
            format!("{} or {}", it.ldap_attribute_given_name, it.ldap_attribute_family_name);
        for problem in &mut problems.first {
            let attribute = match problem.column.take().as_deref() {
                Some("id") => &it.ldap_attribute_id,
                Some("username") => &it.ldap_attribute_username,
                Some("unit") => &it.ldap_attribute_unit,
                Some("affiliation") => &it.ldap_attribute_affiliation,
                Some(_) => &names,
                None => continue,
            };
            problem.place = place(&problem.place, attribute);
        }
        Stop::Problems(problems)
    }
}

pub fn note(problems: &mut Problems, dn: &str, attribute: &str, cause: impl Display) {
    problems.add(&place(dn, attribute), None, cause);
}

fn place(dn: &str, attribute: &str) -> String {
    format!("{}, attribute {attribute}", dn.replace(char::is_control, " "))
}

/// One entry's attributes, and where their faults are noted.
struct Fields<'a> {
    found: &'a SearchEntry,
    problems: &'a mut Problems,
}

impl<'a> Fields<'a> {
    fn all(&mut self, attribute: &str) -> Vec<&'a str> {
        if self.found.bin_attrs.keys().any(|name| name.eq_ignore_ascii_case(attribute)) {
            note(self.problems, &self.found.dn, attribute, "it is not text in UTF-8");
        }
        let named =
            self.found.attrs.iter().filter(|(name, _)| name.eq_ignore_ascii_case(attribute));
        let values = named.flat_map(|(_, values)| values).map(|value| value.trim());
        values.filter(|value| !value.is_empty()).collect()
    }

    fn first<T, E: Display>(
        &mut self,
        attribute: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        let read = parse(self.all(attribute).first()?);
        self.checked(attribute, read)
    }

    fn checked<T>(&mut self, attribute: &str, read: Result<T, impl Display>) -> Option<T> {
        read.map_err(|cause| note(self.problems, &self.found.dn, attribute, cause)).ok()
    }
}
