//! From a directory's entry to the register's, by the attributes that the settings name.

use std::collections::BTreeSet;
use std::fmt::Display;

use cardpass_domain::config::{LdapSettings, Settings};
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, End, Entry, UnitRef};
use cardpass_domain::{AppState, people};
use cardpass_pki::NationalId;
use cardpass_system::clock::Time;
use ldap3::SearchEntry;

use super::account;
use super::values::{self, Belonging};
use crate::provisioning::run::Problems;

pub struct Mapping<'a> {
    settings: &'a Settings,
    now: Time,
}

/// What a directory's entry is.
pub enum Mapped {
    Person(Box<Entry>),
    /// The account is disabled or has expired, so nothing else of it matters.
    Disabled(NationalId),
    WithoutId,
    Unaffiliated(NationalId),
    /// Its problem has been noted.
    Wrong(Option<NationalId>),
}

impl Mapped {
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
    pub fn of(app: &'a AppState) -> Self {
        Self { settings: app.settings(), now: app.now() }
    }

    /// Nothing else is asked of the directory.
    pub fn attributes(&self) -> Vec<String> {
        let it = self.settings;
        let all = [
            &it.ldap.ldap_attribute_username,
            &it.ldap.ldap_attribute_given_name,
            &it.ldap.ldap_attribute_family_name,
            &it.ldap.ldap_attribute_email,
            &it.ldap.ldap_attribute_born,
            &it.ldap.ldap_attribute_address,
            &it.ldap.ldap_attribute_document,
            &it.ldap.ldap_attribute_unit,
            &it.ldap.ldap_attribute_affiliation,
            &it.ldap.ldap_attribute_primary,
            &it.ldap.ldap_attribute_end,
            &it.ldap.ldap_attribute_sponsor,
        ];
        let named = all.into_iter().filter(|name| !name.is_empty()).cloned();
        Vec::from_iter(BTreeSet::from_iter(named.chain(self.account_attributes())))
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

    pub fn username(&self, found: &SearchEntry) -> Option<String> {
        let names =
            Fields { found, problem: None }.all(&self.settings.ldap.ldap_attribute_username);
        names.first().map(|&name| name.to_owned())
    }

    /// Of a wrong entry, the first problem is noted.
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
        account::RULES.iter().any(|(attribute, bars)| {
            let read = |value: &str| bars(value, self.now).ok_or("it cannot be read");
            fields.first(attribute, read) == Some(true)
        })
    }

    fn person(&self, number: NationalId, fields: &mut Fields<'_>) -> Mapped {
        let it = self.settings;
        let Some(ties) = self.ties(fields) else { return Mapped::Unaffiliated(number) };
        let mut entry = Entry::new(number);
        entry.affiliations = Affiliations::All(ties);
        entry.username = fields.first(&it.ldap.ldap_attribute_username, str::parse);
        entry.given_name = fields.first(&it.ldap.ldap_attribute_given_name, people::name);
        entry.family_name = fields.first(&it.ldap.ldap_attribute_family_name, people::name);
        entry.email = fields.first(&it.ldap.ldap_attribute_email, str::parse);
        let rest = &mut entry.particulars;
        rest.born = fields.first(&it.ldap.ldap_attribute_born, |text| values::born(text, self.now));
        rest.address = fields.first(&it.ldap.ldap_attribute_address, values::address);
        rest.document = fields.first(&it.ldap.ldap_attribute_document, str::parse);
        Mapped::Person(Box::new(entry))
    }

    /// One for each kind. `None` if the entry says that the person does not belong.
    fn ties(&self, fields: &mut Fields<'_>) -> Option<Vec<AffiliationEntry>> {
        let it = self.settings;
        let said = fields.all(&it.ldap.ldap_attribute_affiliation).into_iter();
        let said = Vec::from_iter(said.filter_map(|text| {
            fields.checked(&it.ldap.ldap_attribute_affiliation, values::belonging(text))
        }));
        if !said.is_empty() && said.iter().all(|it| *it == Belonging::Outside) {
            return None;
        }
        let primary = fields.first(&it.ldap.ldap_attribute_primary, values::belonging);
        let end = fields
            .first(&it.ldap.ldap_attribute_end, |text| values::end(text, &it.issuer.time_zone));
        let tie = AffiliationEntry {
            unit: fields.first(&it.ldap.ldap_attribute_unit, str::parse).map(UnitRef::Name),
            end: end.unwrap_or(End::Open),
            sponsor: fields.first(&it.ldap.ldap_attribute_sponsor, people::name),
            ..AffiliationEntry::default()
        };
        let kinds = BTreeSet::from_iter(said.into_iter().filter_map(|it| match it {
            Belonging::As(kind) => Some(kind),
            Belonging::Member | Belonging::Outside => None,
        }));
        let ties = Vec::from_iter(kinds.into_iter().map(|kind| AffiliationEntry {
            kind: Some(kind),
            is_primary: primary == Some(Belonging::As(kind)),
            ..tie.clone()
        }));
        Some(if ties.is_empty() { vec![tie] } else { ties })
    }

    /// Names attributes where the register's checks have named a file's columns.
    pub fn name_attributes(&self, problems: &mut Problems) {
        let it = self.settings;
        let names = format!(
            "{} or {}",
            it.ldap.ldap_attribute_given_name, it.ldap.ldap_attribute_family_name
        );
        for problem in &mut problems.first {
            let attribute = match problem.column.take().as_deref() {
                Some("id") => &it.ldap.ldap_attribute_id,
                Some("username") => &it.ldap.ldap_attribute_username,
                Some("unit") => &it.ldap.ldap_attribute_unit,
                Some("affiliation") => &it.ldap.ldap_attribute_affiliation,
                Some(_) => &names,
                None => continue,
            };
            problem.place = place(&problem.place, attribute);
        }
    }
}

pub fn note(problems: &mut Problems, dn: &str, attribute: &str, cause: impl Display) {
    problems.add(&place(dn, attribute), None, cause);
}

fn place(dn: &str, attribute: &str) -> String {
    format!("{}, attribute {attribute}", dn.replace(char::is_control, " "))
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
        read.map_err(|cause| self.note(attribute, cause)).ok()
    }

    fn note(&mut self, attribute: &str, cause: impl Display) {
        self.problem
            .get_or_insert(Problem { attribute: attribute.into(), cause: cause.to_string() });
    }
}
