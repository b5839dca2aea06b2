//! Turning a directory's entry into a person's, by the attributes that the settings name.

use std::collections::BTreeSet;
use std::fmt::Display;

use cardpass_domain::config::{Belonging, LdapSettings, Settings};
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, End, Entry, UnitRef};
use cardpass_domain::{AppState, people};
use cardpass_pki::NationalId;
use cardpass_system::clock::Time;
use ldap3::SearchEntry;

use super::account;
use super::values;
use crate::provisioning::causes::verbatim;
use crate::provisioning::run::Place;
use crate::provisioning::run::Problems;
use crate::provisioning::words;

/// Reads a directory's entries as the settings say.
pub struct Mapping<'a> {
    settings: &'a Settings,
    now: Time,
}

/// What a directory's entry is.
pub enum Mapped {
    /// A person to import.
    Person(Box<Entry>),
    /// The account is disabled or has expired, so nothing else of it matters.
    Disabled(NationalId),
    /// It has no national id, as a service's account has none.
    WithoutId,
    /// A person who no longer belongs, such as an alumnus.
    Unaffiliated(NationalId),
    /// The entry is wrong, and its problem has been noted.
    Wrong(Option<NationalId>),
}

impl Mapped {
    /// Its national id, if that could be read.
    pub fn number(&self) -> Option<&NationalId> {
        match self {
            Self::Person(entry) => Some(&entry.national_id),
            Self::Disabled(number) | Self::Unaffiliated(number) => Some(number),
            Self::Wrong(number) => number.as_ref(),
            Self::WithoutId => None,
        }
    }
}

impl<'a> Mapping<'a> {
    /// The mapping of this installation, at the present time.
    pub fn of(app: &'a AppState) -> Self {
        Self { settings: app.settings(), now: app.now() }
    }

    /// The attributes that are read. Nothing else is asked of the directory.
    pub fn attributes(&self) -> Vec<String> {
        let ldap = &self.settings.ldap;
        let all = [
            &ldap.ldap_attribute_username,
            &ldap.ldap_attribute_given_name,
            &ldap.ldap_attribute_family_name,
            &ldap.ldap_attribute_email,
            &ldap.ldap_attribute_born,
            &ldap.ldap_attribute_address,
            &ldap.ldap_attribute_document,
            &ldap.ldap_attribute_unit,
            &ldap.ldap_attribute_affiliation,
            &ldap.ldap_attribute_primary,
            &ldap.ldap_attribute_end,
            &ldap.ldap_attribute_sponsor,
        ];
        let named = all.into_iter().filter(|name| !name.is_empty()).cloned();
        let distinct: BTreeSet<String> = named.chain(self.account_attributes()).collect();
        distinct.into_iter().collect()
    }

    /// Those that [`Mapping::disabled`] reads.
    pub fn account_attributes(&self) -> Vec<String> {
        let names = account::RULES.map(|(name, _)| name);
        names
            .into_iter()
            .chain([self.settings.ldap.ldap_attribute_id.as_str()])
            .map(Into::into)
            .collect()
    }

    /// The number of an account that is disabled.
    pub fn disabled(&self, found: &SearchEntry) -> Option<NationalId> {
        let fields = &mut Fields { found, problem: None };
        self.number(fields).filter(|_| self.is_disabled(fields))
    }

    /// The number of an account that is surely not disabled.
    pub fn enabled(&self, found: &SearchEntry) -> Option<NationalId> {
        let fields = &mut Fields { found, problem: None };
        self.number(fields).filter(|_| !self.is_disabled(fields) && fields.problem.is_none())
    }

    /// The account's user name, as the directory writes it.
    pub fn username(&self, found: &SearchEntry) -> Option<String> {
        let names =
            Fields { found, problem: None }.all(&self.settings.ldap.ldap_attribute_username);
        names.first().map(|&name| name.to_owned())
    }

    /// Reads an entry. If it is wrong, its first problem is added to `problems`.
    pub fn read(&self, found: &SearchEntry, problems: &mut Problems) -> Mapped {
        let mut fields = Fields { found, problem: None };
        let mapped = match self.number(&mut fields) {
            None => Mapped::WithoutId,
            Some(number) if self.is_disabled(&mut fields) => return Mapped::Disabled(number),
            Some(number) => self.person(number, &mut fields),
        };
        let Some(Problem { attribute, cause }) = fields.problem else { return mapped };
        note(problems, &found.dn, &attribute, cause);
        Mapped::Wrong(mapped.number().cloned())
    }

    fn number(&self, fields: &mut Fields<'_>) -> Option<NationalId> {
        let LdapSettings { ldap_attribute_id, ldap_id_type, .. } = &self.settings.ldap;
        let country = &self.settings.issuer.country;
        let read = values::national_id(&fields.all(ldap_attribute_id), country, ldap_id_type);
        fields.checked(ldap_attribute_id, read).flatten()
    }

    fn is_disabled(&self, fields: &mut Fields<'_>) -> bool {
        account::RULES.iter().any(|(attribute, disables)| {
            let read = |value: &str| disables(value, self.now).ok_or("it cannot be read");
            fields.first(attribute, read) == Some(true)
        })
    }

    fn person(&self, number: NationalId, fields: &mut Fields<'_>) -> Mapped {
        let ldap = &self.settings.ldap;
        let Some(affiliations) = self.affiliations(fields) else {
            return Mapped::Unaffiliated(number);
        };
        let mut entry = Entry::new(number);
        entry.affiliations = Affiliations::All(affiliations);
        entry.username = fields.first(&ldap.ldap_attribute_username, str::parse);
        entry.given_name = fields.first(&ldap.ldap_attribute_given_name, people::name);
        entry.family_name = fields.first(&ldap.ldap_attribute_family_name, people::name);
        entry.email = fields.first(&ldap.ldap_attribute_email, str::parse);
        let particulars = &mut entry.particulars;
        let born =
            |text: &str| (!words::is_none(text)).then(|| values::born(text, self.now)).transpose();
        particulars.born = fields.first(&ldap.ldap_attribute_born, born).flatten();
        particulars.address = fields.first(&ldap.ldap_attribute_address, values::address);
        particulars.document = fields.first(&ldap.ldap_attribute_document, str::parse);
        Mapped::Person(Box::new(entry))
    }

    /// One for each kind. `None` if the entry says that the person does not belong.
    fn affiliations(&self, fields: &mut Fields<'_>) -> Option<Vec<AffiliationEntry>> {
        let ldap = &self.settings.ldap;
        let read = |text: &str| values::belonging(text, &ldap.ldap_affiliations);
        let belongings = fields.all(&ldap.ldap_attribute_affiliation).into_iter();
        let belongings: Vec<_> = belongings
            .filter_map(|text| fields.checked(&ldap.ldap_attribute_affiliation, read(text)))
            .collect();
        if !belongings.is_empty()
            && belongings.iter().all(|belonging| *belonging == Belonging::Outside)
        {
            return None;
        }
        let primary = fields.first(&ldap.ldap_attribute_primary, read);
        let end = fields.first(&ldap.ldap_attribute_end, |text| {
            values::end(text, &self.settings.issuer.time_zone)
        });
        let common = AffiliationEntry {
            unit: fields.first(&ldap.ldap_attribute_unit, str::parse).map(UnitRef::Name),
            end: end.unwrap_or(End::Open),
            sponsor: fields.first(&ldap.ldap_attribute_sponsor, people::name),
            ..AffiliationEntry::default()
        };
        let kinds: BTreeSet<_> = belongings
            .into_iter()
            .filter_map(|belonging| match belonging {
                Belonging::As(kind) => Some(kind),
                Belonging::Member | Belonging::Outside => None,
            })
            .collect();
        let affiliations: Vec<_> = kinds
            .into_iter()
            .map(|kind| AffiliationEntry {
                kind: Some(kind),
                is_primary: primary == Some(Belonging::As(kind)),
                ..common.clone()
            })
            .collect();
        Some(if affiliations.is_empty() { vec![common] } else { affiliations })
    }

    /// Names attributes in the problems where a run has named a file's columns.
    pub fn name_attributes(&self, problems: &mut Problems) {
        let ldap = &self.settings.ldap;
        let names =
            format!("{} or {}", ldap.ldap_attribute_given_name, ldap.ldap_attribute_family_name);
        for problem in &mut problems.first {
            let attribute = match problem.column.take().as_deref() {
                Some("id") => &ldap.ldap_attribute_id,
                Some("username") => &ldap.ldap_attribute_username,
                Some("unit") => &ldap.ldap_attribute_unit,
                Some("affiliation") => &ldap.ldap_attribute_affiliation,
                Some(_) => &names,
                None => continue,
            };
            problem.place = place(&problem.place.to_string(), attribute);
        }
    }
}

/// Adds a problem with one attribute of an entry.
pub fn note(problems: &mut Problems, dn: &str, attribute: &str, cause: impl Display) {
    problems.add(place(dn, attribute), None, verbatim(cause));
}

fn place(dn: &str, attribute: &str) -> Place {
    Place::Named(format!("{}, attribute {attribute}", dn.replace(char::is_control, " ")))
}

/// One entry's attributes, and the first problem with them.
struct Fields<'a> {
    found: &'a SearchEntry,
    problem: Option<Problem>,
}

struct Problem {
    attribute: String,
    cause: String,
}

impl<'a> Fields<'a> {
    fn all(&mut self, attribute: &str) -> Vec<&'a str> {
        if self.found.bin_attrs.keys().any(|name| name.eq_ignore_ascii_case(attribute)) {
            self.note(attribute, "it is not text in UTF-8");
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
        match read {
            Ok(value) => Some(value),
            Err(cause) => {
                self.note(attribute, cause);
                None
            }
        }
    }

    fn note(&mut self, attribute: &str, cause: impl Display) {
        self.problem
            .get_or_insert(Problem { attribute: attribute.into(), cause: cause.to_string() });
    }
}
