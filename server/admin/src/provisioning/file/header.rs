//! The header: the column of each field, and the columns that are in doubt.

use cardpass_system::normalise;

use super::cell::{Cause, DAMAGED, is_garbled};
use super::column_option::ColumnOption;
use super::columns::{Field, Fit};
use super::table::{Row, column_letters};
use super::titles::{self, Meaning, Title};
use crate::provisioning::run::{Place, Problems};

/// A town that follows a title with one of these words may be a birthplace.
const OF_BIRTH: [&str; 3] = ["birth", "rodenja", "rodjenja"];
/// With one of these words too, the title is that of the birthplace itself.
const OF_PLACE: [&str; 5] = ["place", "town", "city", "mjesto", "grad"];

/// The row, or the two rows, that name the columns.
#[derive(Clone)]
pub struct Header<'a> {
    /// The last of its rows.
    pub row: usize,
    /// As [`Row::width`].
    pub width: Option<usize>,
    options: &'a [ColumnOption],
    titles: Vec<Title>,
    meanings: Vec<Meaning>,
    columns: [Option<usize>; Field::COUNT],
}

impl<'a> Header<'a> {
    /// The header that ends in `row`.
    pub fn new(row: &Row<'_>, titles: Vec<Title>, options: &'a [ColumnOption]) -> Self {
        let meanings = titles::meanings(&titles, options);
        let mut columns = [None::<usize>; Field::COUNT];
        for (column, meaning) in meanings.iter().enumerate() {
            let Some((field, fit)) = *meaning else { continue };
            let taken = &mut columns[field as usize];
            if taken.and_then(|at| meanings[at]).is_none_or(|(_, other)| fit > other) {
                *taken = Some(column);
            }
        }
        if columns[Field::Address as usize].is_none() {
            for part in Field::all().filter(|field| field.is_address_part()) {
                columns[part as usize] = None;
            }
        }
        Self { row: row.number, width: row.width, options, titles, meanings, columns }
    }

    /// The header of two rows, if `lower` goes on where this one leaves off.
    pub fn above(&self, lower: &Self) -> Option<Self> {
        let titles = titles::stacked(&self.titles, &lower.titles)?;
        let row = Row { number: lower.row, width: self.width.max(lower.width), ..Row::default() };
        let both = Self::new(&row, titles, self.options);
        let is_next = lower.row == self.row + 1;
        // Otherwise the upper row is a letterhead, or the lower one a person without a number.
        let is_whole = both.has(Field::Id) && self.known() > 0 && both.known() >= self.known();
        (is_next && is_whole).then_some(both)
    }

    /// The column from which a field is read.
    pub fn column(&self, field: Field) -> Option<usize> {
        self.columns[field as usize]
    }

    /// Whether the field has a column.
    pub fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    /// Whether the given name and the family name each have a column.
    pub fn has_both_names(&self) -> bool {
        self.has(Field::GivenName) && self.has(Field::FamilyName)
    }

    /// Whether the column's values are imported.
    pub fn reads(&self, column: usize) -> bool {
        self.columns.contains(&Some(column)) && self.column(Field::FullName) != Some(column)
    }

    /// As the file writes it, or else the column's letters.
    pub fn title(&self, column: usize) -> String {
        let title = self.titles.get(column).map(Title::text).filter(|text| !text.is_empty());
        title.unwrap_or_else(|| column_letters(column))
    }

    /// How many columns there are up to the last one with a title.
    pub fn titled_width(&self) -> usize {
        self.titles.len()
    }

    /// How many fields it has columns for.
    pub fn known(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    /// Whether a row names the same columns again, as on each page of a report.
    pub fn is_repeated_by(&self, row: &Row<'_>) -> bool {
        let repeats = |(column, title): (usize, &Title)| title.is_repeated_by(row.text(column));
        let has_same_words = (2..=self.titles.len()).contains(&row.cells.len())
            && self.titles.iter().enumerate().all(repeats);
        has_same_words || Self::new(row, titles::of(row), self.options).columns == self.columns
    }

    /// Names each column that is in doubt, and each that is missing.
    pub fn check(&self) -> Result<(), Problems> {
        let mut problems = Problems::default();
        let place = || Place::Row(self.row);
        for option in self.options {
            if !self.titles.iter().any(|title| option.is_for(&title.text())) {
                let cause = Cause::new("cause.no-such-column").with("title", &option.title);
                problems.add(place(), None, cause);
            }
        }
        for column in 0..self.titles.len() {
            if let Some(cause) = self.doubt(column) {
                problems.add(place(), Some(&self.title(column)), cause);
            }
        }
        if !self.has(Field::Id) {
            problems.add(place(), None, Cause::new("cause.no-id-column"));
        }
        problems.into_result()
    }

    /// Why it is unsafe both to read a column and to leave it out, if it is.
    fn doubt(&self, column: usize) -> Option<Cause> {
        let title = self.titles[column].text();
        let Some((field, fit)) = self.meanings[column] else { return self.resemblance(&title) };
        let Some(taken) = self.column(field) else {
            return (fit == Fit::Stated).then_some(Cause::new("cause.no-address-column"));
        };
        let is_whole_name =
            field == Field::FullName || (field, fit) == (Field::GivenName, Fit::Loose);
        let is_loose_part = field.is_address_part() && fit == Fit::Loose;
        let id = if is_whole_name && !self.has_both_names() {
            "cause.whole-name"
        } else if field == Field::End && fit < Fit::Exact && self.follows_document(column) {
            "cause.document-expiry"
        } else if taken != column && self.meanings[taken] == Some((field, fit)) {
            "cause.two-columns"
        } else if taken == column && is_loose_part && !self.belongs_to_address(column) {
            "cause.address-part"
        } else {
            return None;
        };
        let cause = Cause::new(id).with("title", title).with("field", field.name());
        Some(cause.with("other", column_letters(taken)))
    }

    /// The doubt about an unknown title that resembles a field without a column.
    fn resemblance(&self, title: &str) -> Option<Cause> {
        if title.starts_with('#') || self.options.iter().any(|option| option.is_for(title)) {
            return None;
        }
        let documents = [Field::Document, Field::IdCard, Field::Passport];
        let is_missed = |field: &Field| match field {
            Field::FullName => !self.has_both_names(),
            Field::DocumentType => false,
            part if part.is_address_part() => false,
            document if documents.contains(document) => {
                !documents.iter().any(|&kind| self.has(kind))
            }
            other => !self.has(*other),
        };
        let missed = Field::resembled_by(title).into_iter().find(is_missed)?;
        if is_garbled(title) {
            return Some(DAMAGED);
        }
        let offered = if missed == Field::FullName { Field::GivenName } else { missed };
        let cause = Cause::new("cause.resembles").with("like", missed.name());
        Some(cause.with("title", title).with("field", offered.name()))
    }

    fn field_at(&self, column: usize) -> Option<Field> {
        self.meanings[column].map(|(field, _)| field)
    }

    fn follows_document(&self, column: usize) -> bool {
        matches!(
            column.checked_sub(1).and_then(|before| self.field_at(before)),
            Some(Field::Document | Field::DocumentType | Field::IdCard | Field::Passport)
        )
    }

    /// Whether only parts of the address lie between a column and the address, and it does not
    /// follow the data of a birth. A birthplace that has a column of its own leaves no doubt.
    fn belongs_to_address(&self, column: usize) -> bool {
        let Some(address) = self.column(Field::Address) else { return false };
        let is_birthplace =
            |at: usize| self.mentions(at, &OF_BIRTH) && self.mentions(at, &OF_PLACE);
        let is_of_birth =
            |at: usize| self.field_at(at) == Some(Field::Born) || self.mentions(at, &OF_BIRTH);
        let is_part = |at: usize| self.field_at(at).is_some_and(Field::is_address_part);

        let mut between = column.min(address) + 1..column.max(address);
        let is_beside = between.all(|at| is_part(at) || is_birthplace(at));
        let before = column.checked_sub(1);
        is_beside && !before.is_some_and(|at| is_of_birth(at) && !is_birthplace(at))
    }

    fn mentions(&self, column: usize, words: &[&str]) -> bool {
        let title = normalise::words(&self.titles[column].text());
        title.iter().any(|word| words.contains(&word.as_str()))
    }
}
