//! One row as an entry and an affiliation.

use cardpass_domain::people::update::{AffiliationEntry, End, Entry, UnitRef};
use cardpass_domain::people::{self, Document, DocumentKind, Particulars};
use cardpass_pki::NationalId;
use cardpass_system::normalise::for_search;
use jiff::civil::Date;

use super::cell::{self, Cause, shown, whole_number};
use super::columns::Field;
use super::dates::Calendar;
use super::header::Header;
use super::table::Row;
use super::values::{self, cause};
use crate::provisioning::run::{Place, Problem, Problems};
use crate::provisioning::words;

/// The cells of a row by their fields. Each that is refused becomes a problem.
pub struct Fields<'a> {
    /// The row that is read.
    pub row: &'a Row<'a>,
    /// The file's header.
    pub header: &'a Header<'a>,
    /// Where refused cells are noted.
    pub problems: &'a mut Problems,
}

impl Fields<'_> {
    /// Without an id the other cells are still read, so that all problems come at once.
    pub fn entry(&mut self, id: Option<NationalId>, births: &mut Calendar) -> Option<Entry> {
        let given_name = self.get(Field::GivenName, values::name);
        let family_name = self.get(Field::FamilyName, values::name);
        let email = self.get(Field::Email, values::email);
        let born = self.get(Field::Born, |text| {
            people::born(&births.read(text)?.to_string(), births.now).map_err(cause)
        });
        let address = self.address();
        let document = self.document();
        let particulars = Particulars { born, address, document, organisation: None };
        let username = self.get(Field::Username, |text| whole_number(text)?.parse().map_err(cause));
        let has_partial_name = !self.header.has_both_names();
        Some(Entry {
            username,
            given_name,
            family_name,
            has_partial_name,
            email,
            particulars,
            ..Entry::new(id?)
        })
    }

    /// The affiliation that the row gives.
    pub fn affiliation(&mut self, ends: &mut Calendar) -> AffiliationEntry {
        let unit = self.get(Field::Unit, |text| {
            with_all_letters(text)?.parse().map(UnitRef::Name).map_err(cause)
        });
        let kind =
            self.get(Field::Affiliation, |text| words::affiliation(text).map_err(values::cause));
        let end = match self.get(Field::End, |text| last_day(text, ends)) {
            Some(Some(day)) => End::After(day),
            _ if self.header.has(Field::End) => End::Open,
            _ => End::Unsaid,
        };
        let sponsor = self.get(Field::Sponsor, |text| people::name(text).map_err(cause));
        AffiliationEntry { kind, unit, end, sponsor, is_primary: false }
    }

    /// `None` if the cell is missing, blank or refused.
    pub fn get<T>(
        &mut self,
        field: Field,
        parse: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Option<T> {
        let cell = self.row.cells.get(self.header.column(field)?)?;
        let text = cell::value(cell, if field == Field::Address { ", " } else { " " });
        match text.and_then(|text| text.map(|text| parse(&text)).transpose()) {
            Ok(value) => return value,
            Err(cause) if cell.text().is_empty() => self.refuse(field, cause),
            Err(cause) => self.refuse_value(field, Some(shown(cell.text())), cause),
        }
        None
    }

    /// Notes a problem in this field's cell.
    pub fn refuse(&mut self, field: Field, cause: Cause) {
        self.refuse_value(field, None, cause);
    }

    fn refuse_value(&mut self, field: Field, value: Option<String>, cause: Cause) {
        let title = self.header.column(field).map(|column| self.header.title(column));
        let column = Some(title.unwrap_or_else(|| field.name().to_owned()));
        self.problems.push(Problem { place: Place::Row(self.row.number), column, value, cause });
    }

    /// With the house number, postal code and town, where they have columns of their own.
    fn address(&mut self) -> Option<String> {
        let [number, code, town] =
            [Field::HouseNumber, Field::PostalCode, Field::Town].map(|field| {
                self.get(field, |text| Ok(whole_number(with_all_letters(text)?)?.into_owned()))
            });
        self.get(Field::Address, |street| {
            let mut address = with_all_letters(street)?.to_owned();
            address.extend(number.iter().flat_map(|number| [" ", number]));
            let rest =
                format!(" {} ", for_search(street.split_once(',').map_or("", |(_, rest)| rest)));
            let parts = [code, town]
                .into_iter()
                .flatten()
                .filter(|part| !rest.contains(&format!(" {} ", for_search(part))));
            address.extend(parts.zip([", ", " "]).map(|(part, before)| format!("{before}{part}")));
            people::home_address(&address).map_err(cause)
        })
    }

    fn document(&mut self) -> Option<Document> {
        let before = self.problems.count;
        let kind = self.get(Field::DocumentType, values::document_kind);
        if self.problems.count > before {
            return None;
        }
        let columns = [
            (Field::Document, kind),
            (Field::IdCard, Some(DocumentKind::IdCard)),
            (Field::Passport, Some(DocumentKind::Passport)),
        ];
        let found =
            columns.map(|(field, kind)| self.get(field, |text| values::document(text, kind)));
        found.into_iter().flatten().next()
    }
}

fn last_day(text: &str, ends: &mut Calendar) -> Result<Option<Date>, Cause> {
    if words::is_none(text) {
        return Ok(None);
    }
    Ok(match End::on(ends.read(text)?).or(Err(Cause::new("cause.long-ago")))? {
        End::After(day) => Some(day),
        End::Open | End::Unsaid => None,
    })
}

/// Excel writes a question mark for each letter that the encoding lacks.
fn with_all_letters(text: &str) -> Result<&str, Cause> {
    if text.contains('?') { Err(Cause::new("cause.question-mark")) } else { Ok(text) }
}
