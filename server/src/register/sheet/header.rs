//! Finds the header, and with it the sheet or the delimiter, and gives each field its column.

use std::ops::ControlFlow;

use super::cell::{is_digits, shown};
use super::columns::{Field, Fit};
use super::{place, refusal, unreadable};
use crate::register::provision::Problems;
use crate::support::fold::fold;
use crate::support::table::{Layout, Row, Table, TableError, column_letters};

/// How many filled rows are searched for the header.
const SEARCHED: usize = 50;
const LEAVE_OUT: &str = "begin its title with # to leave it out";

/// The row that names the columns.
pub struct Header {
    pub row: usize,
    /// As [`Row::width`].
    pub width: Option<usize>,
    titles: Vec<String>,
    meanings: Vec<Option<(Field, Fit)>>,
    columns: [Option<usize>; Field::COUNT],
}

/// The layout in which the file lists people, and its header.
pub fn find(table: &mut Table<'_>, sheet: Option<&str>) -> Result<(Layout, Header), Problems> {
    let (mut found, mut failure) = (Vec::new(), None);
    for layout in candidates(table, sheet)? {
        match search(table, &layout) {
            Ok(header) => found.extend(header.map(|header| (layout, header))),
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    // A wrong delimiter may well fail, but a sheet that fails might have been the one.
    let is_workbook = matches!(found.first(), Some((Layout::Sheet { .. }, _)));
    if let Some(error) = failure.filter(|_| found.is_empty() || is_workbook) {
        return Err(unreadable(Problems::default(), &error, None));
    }
    let sheets = names(found.iter().filter(|(_, it)| it.has(Field::Id)).map(|(layout, _)| layout));
    if sheets.len() > 1 {
        let sheets = sheets.join(", ");
        return Err(refusal(format!("several sheets list people; name one of them: {sheets}")));
    }
    let best = found.into_iter().rev().max_by_key(|(_, it)| (it.has(Field::Id), it.known()));
    let (layout, header) = best.ok_or_else(|| {
        refusal(
            "it has no header: a row near the top must name the columns, such as id, \
             given_name, family_name, email, born, address, document",
        )
    })?;
    header.check()?;
    Ok((layout, header))
}

fn candidates(table: &Table<'_>, sheet: Option<&str>) -> Result<Vec<Layout>, Problems> {
    let all = table.layouts();
    let named = |is_same: &dyn Fn(&str) -> bool| {
        let is_it = |it: &&Layout| matches!(it, Layout::Sheet { name, .. } if is_same(name));
        all.iter().find(is_it).cloned()
    };
    match (sheet, names(all.iter()).join(", ")) {
        (Some(wanted), sheets) if !sheets.is_empty() => {
            let found = named(&|it| it == wanted).or_else(|| named(&|it| fold(it) == fold(wanted)));
            let missing = || refusal(format!("it has no sheet {wanted:?}, only {sheets}"));
            Ok(vec![found.ok_or_else(missing)?])
        }
        _ => {
            let is_shown = |it: &Layout| !matches!(it, Layout::Sheet { is_hidden: true, .. });
            Ok(all.into_iter().filter(is_shown).collect())
        }
    }
}

fn names<'a>(layouts: impl Iterator<Item = &'a Layout>) -> Vec<String> {
    let name = |layout: &Layout| match layout {
        Layout::Sheet { name, .. } => Some(format!("{:?}", shown(name))),
        Layout::Delimited(_) => None,
    };
    layouts.filter_map(name).collect()
}

/// The first row that names the id and another column, or else the nearest thing to it.
fn search(table: &mut Table<'_>, layout: &Layout) -> Result<Option<Header>, TableError> {
    let (mut best, mut seen) = (None::<Header>, 0);
    let rank = |it: &Header| (it.known() > 1, it.has(Field::Id), it.known());
    let outcome = table.glance(layout, &mut |row| {
        let is_number = |text: &str| text.bytes().filter(u8::is_ascii_digit).count() > 8;
        let id_column = best.as_ref().and_then(|it| it.column(Field::Id));
        if id_column.is_some_and(|column| is_number(row.text(column))) {
            return ControlFlow::Break(());
        }
        // A letterhead may give the institution's own number beside its label.
        let is_letterhead = row.cells.iter().any(|it| is_digits(it.text()) && is_number(it.text()));
        let header = Header::of(row);
        let is_candidate = !is_letterhead && (header.has(Field::Id) || header.known() > 1);
        if is_candidate && best.as_ref().is_none_or(|best| rank(&header) > rank(best)) {
            best = Some(header);
        }
        seen += 1;
        match best.as_ref().map(rank) {
            Some((true, true, _)) => ControlFlow::Break(()),
            _ if seen == SEARCHED => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    });
    outcome.err().filter(|_| best.is_none()).map_or(Ok(best), Err)
}

impl Header {
    fn of(row: &Row<'_>) -> Self {
        let titles = Vec::from_iter(row.cells.iter().map(|cell| shown(cell.text())));
        // Some programs mark the whole header as a comment.
        let meaning = |(column, title): (usize, &String)| {
            let is_marked_id = |(field, _): &(Field, Fit)| column == 0 && *field == Field::Id;
            Field::titled(title).filter(|it| !title.starts_with('#') || is_marked_id(it))
        };
        let mut meanings = Vec::from_iter(titles.iter().enumerate().map(meaning));
        let is_id = |it: &Option<(Field, Fit)>| matches!(it, Some((Field::Id, _)));
        if titles.first().is_some_and(|it| it.starts_with('#')) && meanings[1..].iter().any(is_id) {
            meanings[0] = None;
        }
        let mut columns = [None::<usize>; Field::COUNT];
        for (column, meaning) in meanings.iter().enumerate() {
            let Some((field, fit)) = *meaning else { continue };
            let taken = &mut columns[field as usize];
            if taken.and_then(|at| meanings[at]).is_none_or(|(_, other)| fit > other) {
                *taken = Some(column);
            }
        }
        if columns[Field::Address as usize].is_none() {
            for part in [Field::HouseNumber, Field::PostalCode, Field::Town] {
                columns[part as usize] = None;
            }
        }
        Self { row: row.number, width: row.width, titles, meanings, columns }
    }

    pub fn column(&self, field: Field) -> Option<usize> {
        self.columns[field as usize]
    }

    pub fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    pub fn reads(&self, column: usize) -> bool {
        self.columns.contains(&Some(column)) && self.column(Field::FullName) != Some(column)
    }

    /// As the file writes it, or else the column's letters.
    pub fn title(&self, column: usize) -> String {
        let title = self.titles.get(column).filter(|it| !it.is_empty());
        title.cloned().unwrap_or_else(|| column_letters(column))
    }

    /// Whether a row names the same columns again, as on each page of a report.
    pub fn is_repeated_by(&self, row: &Row<'_>) -> bool {
        Self::of(row).columns == self.columns
    }

    fn known(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    fn check(&self) -> Result<(), Problems> {
        let (mut problems, place) = (Problems::default(), place(self.row));
        for column in 0..self.titles.len() {
            if let Some(cause) = self.doubt(column) {
                problems.add(&place, Some(&self.title(column)), cause);
            }
        }
        if !self.has(Field::Id) {
            problems.add(
                &place,
                None,
                "the header has no column id (or OIB) for the national number",
            );
        }
        problems.into_result()
    }

    fn follows_document(&self, column: usize) -> bool {
        let before = column.checked_sub(1).and_then(|before| self.meanings[before]);
        matches!(
            before,
            Some((Field::Document | Field::DocumentType | Field::IdCard | Field::Passport, _))
        )
    }

    /// Why a column can be neither read nor left out in good faith.
    fn doubt(&self, column: usize) -> Option<String> {
        let title = &self.titles[column];
        let has_names = self.has(Field::GivenName) && self.has(Field::FamilyName);
        let Some((field, fit)) = self.meanings[column] else {
            let has_document = [Field::Document, Field::IdCard, Field::Passport]
                .into_iter()
                .any(|it| self.has(it));
            let is_missed = |field: &Field| match field {
                Field::FullName => !has_names,
                Field::Document | Field::IdCard | Field::Passport => !has_document,
                Field::HouseNumber | Field::PostalCode | Field::Town | Field::DocumentType => false,
                other => !self.has(*other),
            };
            let missed = Field::resembled_by(title).into_iter().find(is_missed);
            let name = missed.filter(|_| !title.starts_with('#'))?.name();
            return Some(format!("it looks like {name}; call it {name}, or {LEAVE_OUT}"));
        };
        let taken = self.column(field)?;
        let is_whole_name =
            field == Field::FullName || (field, fit) == (Field::GivenName, Fit::Loose);
        if is_whole_name && !has_names {
            Some(format!(
                "a whole name cannot be split safely; use the columns given_name and \
                 family_name, or {LEAVE_OUT}"
            ))
        } else if field == Field::End && fit != Fit::Exact && self.follows_document(column) {
            Some(format!("it may be when the document expires; call it end_date, or {LEAVE_OUT}"))
        } else if taken != column && self.meanings[taken] == Some((field, fit)) {
            let (other, name) = (column_letters(taken), field.name());
            Some(format!("column {other} gives {name} too; remove one of the two, or {LEAVE_OUT}"))
        } else {
            None
        }
    }
}
