//! Finds the header, and with it the sheet or the delimiter.

use std::ops::ControlFlow;

use cardpass_system::normalise::{self, for_search};

use super::cell::{Cause, has_number, is_digits, is_personal, shown};
use super::column_option::ColumnOption;
use super::columns::Field;
use super::header::Header;
use super::options::Options;
use super::problems::{IN_ONE_CELL, refusal, unreadable};
use super::table::{Cell, DELIMITERS, Layout, Row, Table, column_letters};
use super::titles;
use crate::provisioning::run::{Place, Problems};

/// How many filled rows are searched for the header.
const SEARCHED: usize = 50;
/// The fewest words in a sentence.
const SENTENCE: usize = 3;
/// A word with more digits than a year has may be somebody's number.
const YEAR: usize = 4;

/// The search for the header in the first rows of one layout.
struct Search<'a> {
    options: &'a [ColumnOption],
    rows_seen: usize,
    /// Whether the rows so far are a title and sentences, as on a sheet of instructions.
    is_prose: bool,
    /// The last row, read as a header.
    previous: Option<Header<'a>>,
    /// The first row that names the id and another column, or else the nearest thing to it.
    best: Option<Header<'a>>,
    /// A row that has all the titles in one cell.
    unsplit: Option<usize>,
}

/// The layout in which the file lists people, and its header.
pub fn find<'a>(
    table: &mut Table<'_>,
    options: &'a Options,
) -> Result<(Layout, Header<'a>), Problems> {
    let mut found = Vec::new();
    let mut filled = Vec::new();
    let mut failure = None;
    let mut unsplit = None;
    for layout in candidates(table, options.sheet.as_deref())? {
        let mut search = Search::new(&options.columns);
        let outcome = table.unformatted_rows(&layout, &mut |row| search.read_row(row));
        if search.holds_data() || outcome.is_err() {
            filled.push(layout.clone());
        }
        match search.best {
            Some(header) => found.push((layout, header)),
            // A wrong delimiter may well fail.
            None => failure = failure.or(outcome.err()),
        }
        unsplit = unsplit.or(search.unsplit);
    }
    let sheets = names(filled.iter());
    if sheets.len() > 1 {
        let sheets = sheets.join(", ");
        return Err(refusal(Cause::new("cause.several-sheets").with("sheets", sheets)));
    }
    let rank = |(_, header): &(Layout, Header<'_>)| (header.has(Field::Id), header.known());
    match (found.into_iter().rev().max_by_key(rank), unsplit, failure) {
        (Some((layout, header)), ..) => {
            header.check()?;
            Ok((layout, header))
        }
        (None, Some(row), _) => {
            let mut problems = Problems::default();
            problems.add(Place::Row(row), None, IN_ONE_CELL);
            Err(problems)
        }
        (None, None, Some(error)) => Err(unreadable(Problems::default(), &error, column_letters)),
        (None, None, None) => Err(refusal(Cause::new("cause.no-header"))),
    }
}

fn candidates(table: &Table<'_>, sheet: Option<&str>) -> Result<Vec<Layout>, Problems> {
    let all = table.layouts();
    let named = |is_same: &dyn Fn(&str) -> bool| {
        let is_wanted =
            |layout: &&Layout| matches!(layout, Layout::Sheet { name, .. } if is_same(name));
        all.iter().find(is_wanted).cloned()
    };
    match (sheet, names(all.iter()).join(", ")) {
        (Some(wanted), sheets) if !sheets.is_empty() => {
            let found = named(&|name| name == wanted)
                .or_else(|| named(&|name| for_search(name) == for_search(wanted)));
            let cause = Cause::new("cause.no-such-sheet").with("name", shown(wanted));
            let missing = || refusal(cause.with("sheets", sheets));
            Ok(vec![found.ok_or_else(missing)?])
        }
        _ => {
            let is_shown =
                |layout: &Layout| !matches!(layout, Layout::Sheet { is_hidden: true, .. });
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

/// Whether the row is one cell of so many words, among which nothing identifies a person.
fn is_prose(row: &Row<'_>, least_words: usize) -> bool {
    let mut texts = row.cells.iter().map(Cell::text).filter(|text| !text.is_empty());
    let Some(text) = texts.next() else { return false };
    if texts.next().is_some() {
        return false;
    }
    let words = normalise::words(text);
    let is_number = |word: &String| word.matches(char::is_numeric).count() > YEAR;
    words.len() >= least_words && !words.iter().any(is_number) && !is_personal(text)
}

impl<'a> Search<'a> {
    fn new(options: &'a [ColumnOption]) -> Self {
        Self { options, rows_seen: 0, is_prose: true, previous: None, best: None, unsplit: None }
    }

    fn read_row(&mut self, row: &Row<'_>) -> ControlFlow<()> {
        self.rows_seen += 1;
        self.is_prose &= is_prose(row, if self.rows_seen == 1 { 1 } else { SENTENCE });
        let id_column = self.best.as_ref().and_then(|best| best.column(Field::Id));
        if id_column.is_some_and(|column| has_number(row.text(column))) {
            return ControlFlow::Break(());
        }
        let header = Header::new(row, titles::of(row), self.options);
        if let Some(stacked) = self.previous.take().and_then(|upper| upper.above(&header)) {
            self.best = Some(stacked);
            return ControlFlow::Break(());
        }
        // Only a second row of titles could have improved on it.
        if self.best.as_ref().is_some_and(|best| best.has(Field::Id) && best.known() > 1) {
            return ControlFlow::Break(());
        }
        if self.has_titles_in_one_cell(row) {
            self.unsplit.get_or_insert(row.number);
        }
        // A letterhead may give the institution's own number beside its label.
        if !row.cells.iter().any(|cell| is_digits(cell.text()) && has_number(cell.text())) {
            self.consider(&header);
            self.previous = Some(header);
        }
        if self.rows_seen == SEARCHED { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn holds_data(&self) -> bool {
        !self.is_prose || self.best.is_some() || self.rows_seen == SEARCHED
    }

    fn consider(&mut self, header: &Header<'a>) {
        let rank =
            |header: &Header<'_>| (header.known() > 1, header.has(Field::Id), header.known());
        let is_candidate = header.has(Field::Id) || header.known() > 1;
        if is_candidate && self.best.as_ref().is_none_or(|best| rank(header) > rank(best)) {
            self.best = Some(header.clone());
        }
    }

    fn has_titles_in_one_cell(&self, row: &Row<'_>) -> bool {
        let [cell] = &row.cells[..] else { return false };
        let parts = cell.text().split(DELIMITERS.map(char::from));
        parts.filter_map(Field::titled).count() > 1
    }
}
