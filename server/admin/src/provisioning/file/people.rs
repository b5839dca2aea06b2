//! The rows below the header: which of them are people, and which are the same person.

use std::collections::{BTreeSet, HashMap, hash_map};

use cardpass_domain::i18n::Message;
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, Entry};
use cardpass_pki::NationalId;
use cardpass_system::normalise;

use super::cell::{self, Cause, LEAST_DIGITS, has_number, is_personal, shown};
use super::columns::Field;
use super::dates::{Calendars, is_date};
use super::fields::Fields;
use super::header::Header;
use super::problems::{IN_ONE_CELL, refusal, unreadable};
use super::table::{DELIMITERS, Row, TableError};
use super::values;
use crate::provisioning::run::{Listed, Place, Problems};

/// The most different rows of one person.
const MAX_AFFILIATIONS: usize = 100;
/// The most rows that are named as left out.
const MAX_NOTED: usize = 10;
const TOTALS: &str = "total totals subtotal grand sum count ukupno sveukupno zbroj";
const REMARKS: &str = "page generated exported printed created source note notes end rows records \
                       stranica izradio izradila izradeno ispisano izvor napomena datum kraj potpis";
const SHIFTED: Cause = Cause::new("cause.shifted");
const CUT_OFF: Cause = Cause::new("cause.cut-off");

/// What a file gave.
#[derive(Debug)]
pub struct Reading {
    /// One entry for each person, in the order of their first rows.
    pub listed: Vec<Listed>,
    /// What was left out or inferred, for whoever sent the file.
    pub notes: Vec<Message>,
    /// What is wrong in its rows. With any, nothing may be stored.
    pub problems: Problems,
}

/// Gathers the people of one pass over the file.
pub struct People<'a> {
    header: &'a Header<'a>,
    country: &'a str,
    calendars: &'a mut Calendars,
    listed: Vec<Listed>,
    /// Each person's index in `listed`.
    known: HashMap<NationalId, usize>,
    /// The row that gave a person's field, where it was not their first.
    given_later: HashMap<(usize, Field), usize>,
    problems: Problems,
    /// Lone texts since the last person: a footer, unless another person follows.
    trailing: Vec<usize>,
    /// The rows that are totals or remarks.
    left_out: Vec<usize>,
    /// The filled columns that are not read.
    unread: BTreeSet<usize>,
    /// The fewest cells in a person's row.
    fewest_cells: usize,
    /// The most cells in a person's row.
    most_cells: usize,
    /// The number of the first row that has so many.
    widest_row: usize,
}

impl<'a> People<'a> {
    /// Begins a pass over the rows below `header`.
    pub fn new(header: &'a Header<'a>, country: &'a str, calendars: &'a mut Calendars) -> Self {
        Self {
            header,
            country,
            calendars,
            listed: Vec::new(),
            known: HashMap::new(),
            given_later: HashMap::new(),
            problems: Problems::default(),
            trailing: Vec::new(),
            left_out: Vec::new(),
            unread: BTreeSet::new(),
            fewest_cells: usize::MAX,
            most_cells: 0,
            widest_row: 0,
        }
    }

    /// Takes in the next row of the file.
    pub fn read_row(&mut self, row: &Row<'_>) {
        if row.number <= self.header.row || self.passes_over(row) {
            return;
        }
        for number in self.trailing.drain(..) {
            self.problems.add(Place::Row(number), None, Cause::new("cause.stray-text"));
        }
        if let Some(cause) = self.check_shape(row) {
            self.problems.add(Place::Row(row.number), None, cause);
            return;
        }
        let is_unread = |&at: &usize| !row.text(at).is_empty() && !self.header.reads(at);
        self.unread.extend((0..row.cells.len()).filter(is_unread));

        let before = self.problems.count;
        let mut fields = Fields { row, header: self.header, problems: &mut self.problems };
        let id = fields.get(Field::Id, |text| values::national_id(text, self.country));
        if id.is_none() && fields.problems.count == before {
            fields.refuse(Field::Id, Cause::new("cause.no-id"));
        }
        let entry = fields.entry(id, &mut self.calendars.births);
        let affiliation = fields.affiliation(&mut self.calendars.ends);
        // A name that was refused would be reported once more, as missing.
        let is_named = |entry: &Entry| entry.given_name.is_some() || entry.family_name.is_some();
        let is_sound = self.problems.count == before;
        if let Some(entry) = entry.filter(|entry| is_sound || is_named(entry)) {
            self.add(row, entry, affiliation);
        }
    }

    /// The people and the problems of their rows. `outcome` says whether the file was read to its end.
    pub fn finish(mut self, outcome: Result<(), TableError>) -> Result<Reading, Problems> {
        if let Err(error) = outcome {
            return Err(unreadable(self.problems, &error, |column| self.header.title(column)));
        }
        // An empty cell too many is harmless only if every row has it.
        if self.header.width.is_some_and(|width| self.most_cells > width.max(self.fewest_cells)) {
            self.problems.add(Place::Row(self.widest_row), None, SHIFTED);
        }
        if self.listed.is_empty() {
            self.problems.into_result()?;
            return Err(refusal(Cause::new("cause.nobody")));
        }
        self.left_out.append(&mut self.trailing);
        let mut notes = Vec::new();
        if !self.unread.is_empty() {
            let titles: Vec<String> =
                self.unread.iter().map(|&column| self.header.title(column)).collect();
            notes.push(Message::new("left-out.columns").with("titles", titles.join(", ")));
        }
        if !self.left_out.is_empty() {
            let mut rows: Vec<String> =
                self.left_out.iter().take(MAX_NOTED).map(usize::to_string).collect();
            if self.left_out.len() > MAX_NOTED {
                rows.push("…".to_owned());
            }
            let note = Message::new("left-out.rows").with_count("count", self.left_out.len());
            notes.push(note.with("rows", rows.join(", ")));
        }
        self.listed.shrink_to_fit();
        Ok(Reading { listed: self.listed, notes, problems: self.problems })
    }

    /// Why the row's cells cannot be matched to the columns, if they cannot.
    fn check_shape(&mut self, row: &Row<'_>) -> Option<Cause> {
        if self.is_in_one_cell(row) {
            Some(IN_ONE_CELL)
        } else if self.is_cut_off(row) {
            Some(CUT_OFF)
        } else if self.is_shifted(row) {
            Some(SHIFTED)
        } else {
            None
        }
    }

    /// Whether the row is a repeated header, a rule, a total or a remark.
    fn passes_over(&mut self, row: &Row<'_>) -> bool {
        let id_column = self.header.column(Field::Id).unwrap_or(0);
        if is_personal(row.text(id_column)) {
            return false;
        }
        let is_filled = |(_, cell): &(usize, &_)| cell::value(cell, " ") != Ok(None);
        let filled = row.cells.iter().enumerate().filter(is_filled);
        let filled: Vec<_> = filled.map(|(column, cell)| (column, shown(cell.text()))).collect();
        let is_rule = |text: &str| !text.is_empty() && text.chars().all(|c| "-=_+* ".contains(c));
        // A prepared form has its rows numbered before anybody is entered.
        let is_counter = |at, text: &str| {
            at == 0
                && !self.is_cut_off(row)
                && !self.header.reads(at)
                && text.len() < LEAST_DIGITS
                && cell::is_digits(text.trim_end_matches('.'))
        };
        if filled.iter().all(|(at, text)| is_rule(text) || is_counter(*at, text))
            || self.header.is_repeated_by(row)
        {
            return true;
        } else if is_sum(&filled, id_column) {
            self.left_out.push(row.number);
            return true;
        } else if filled.iter().any(|(_, text)| is_personal(text)) {
            return false;
        } else if self.is_dateline(&filled) {
            self.trailing.push(row.number);
            return true;
        }
        let mut worded = filled.iter().filter(|(_, text)| text.contains(char::is_alphabetic));
        let Some((column, text)) = worded.next() else { return false };
        let others = worded.count();
        let words = normalise::words(text);
        let opens_with = |list: &str| {
            list.split(' ').any(|opener| words.first().is_some_and(|word| word == opener))
        };
        // A mangled number, such as 1.23457E+10, must not pass for a footer.
        let is_phrase = words.iter().filter(|word| !word.contains(char::is_numeric)).count() > 1;
        let is_lone = filled.len() == 1;
        let is_total = opens_with(TOTALS) && (others == 0 || *column == id_column);
        let is_comment = *column == 0 && (text.starts_with("# ") || text.starts_with("//"));
        if is_total || is_comment || (is_lone && opens_with(REMARKS) && words.len() > 1) {
            self.left_out.push(row.number);
        } else if is_lone
            && is_phrase
            && (*column == id_column || !self.header.reads(*column))
            && values::national_id(text, self.country).is_err()
            && !has_number(text)
        {
            self.trailing.push(row.number);
        } else {
            return false;
        }
        true
    }

    /// Whether the filled cells say where and when the list was made: `Zagreb, 30.12.2026.`
    fn is_dateline(&self, filled: &[(usize, String)]) -> bool {
        let is_place =
            |text: &str| text.starts_with(char::is_alphabetic) && !text.contains(char::is_numeric);
        let is_place_and_date = |text: &str| {
            let mut splits = text.match_indices([',', ' ']).map(|(at, _)| text.split_at(at));
            splits.any(|(place, date)| is_place(place) && is_date(date))
        };
        let holds_dates = |column| {
            [Field::Born, Field::End].iter().any(|&field| self.header.column(field) == Some(column))
        };
        match filled {
            [(_, text), ..] if values::national_id(text, self.country).is_ok() => false,
            [(column, _), ..] if holds_dates(*column) => false,
            // A signature may stand beside it.
            [(_, text)] | [(_, text), _] if is_place_and_date(text) => true,
            [(_, text)] => is_date(text),
            // Its comma was taken for the delimiter.
            [(0, place), (1, date)] => is_place(place) && is_date(date) && !holds_dates(1),
            _ => false,
        }
    }

    fn is_in_one_cell(&self, row: &Row<'_>) -> bool {
        let [cell] = &row.cells[..] else { return false };
        let parts = cell.text().split(DELIMITERS.map(char::from)).count();
        parts >= self.header.titled_width() && self.header.titled_width() > 2
    }

    fn is_cut_off(&self, row: &Row<'_>) -> bool {
        row.lacks_line_end && row.width.is_some_and(|width| width < self.header.titled_width())
    }

    fn is_shifted(&mut self, row: &Row<'_>) -> bool {
        let Some(width) = row.width else { return false };
        let Some(expected) = self.header.width else { return false };
        // "Ilica 1, Zagreb" leaves one cell that begins with a space.
        let spaced =
            || row.cells.iter().skip(1).map(|cell| cell.text()).filter(|text| !text.is_empty());
        let is_split = || {
            spaced().any(|text| text.starts_with(' '))
                && !spaced().all(|text| text.starts_with(' '))
        };
        if row.cells.len() > expected || (width > expected && is_split()) {
            return true;
        }
        self.fewest_cells = self.fewest_cells.min(width);
        if width > self.most_cells {
            self.most_cells = width;
            self.widest_row = row.number;
        }
        false
    }

    /// Adds a person, or merges the row into the entry that an earlier row gave them.
    fn add(&mut self, row: &Row<'_>, mut entry: Entry, affiliation: AffiliationEntry) {
        let at = match self.known.entry(entry.national_id.clone()) {
            hash_map::Entry::Occupied(known) => *known.get(),
            hash_map::Entry::Vacant(new) => {
                new.insert(self.listed.len());
                entry.affiliations = Affiliations::All(vec![affiliation]);
                self.listed.push(Listed { place: Place::Row(row.number), entry });
                return;
            }
        };
        let Listed { place: first, entry: kept } = &mut self.listed[at];
        let mut fields = Fields { row, header: self.header, problems: &mut self.problems };
        let old = &mut kept.particulars;
        let new = entry.particulars;
        let outcomes = [
            (Field::GivenName, merge(&mut kept.given_name, entry.given_name)),
            (Field::FamilyName, merge(&mut kept.family_name, entry.family_name)),
            (Field::Email, merge(&mut kept.email, entry.email)),
            (Field::Born, merge(&mut old.born, new.born)),
            (Field::Address, merge(&mut old.address, new.address)),
            (Field::Document, merge(&mut old.document, new.document)),
            (Field::Username, merge(&mut kept.username, entry.username)),
        ];
        for (field, outcome) in outcomes {
            match outcome {
                Merged::Agrees => {}
                Merged::Filled => {
                    self.given_later.insert((at, field), row.number);
                }
                Merged::Differs => {
                    let later = self.given_later.get(&(at, field));
                    let other = later.map_or(first.clone(), |&row| Place::Row(row));
                    fields.refuse(field, other.named_in(Cause::new("cause.other-value")));
                }
            }
        }
        let Affiliations::All(affiliations) = &mut kept.affiliations else { return };
        if affiliation.is_blank() || affiliations.contains(&affiliation) {
            return;
        } else if affiliations.len() == MAX_AFFILIATIONS {
            let cause =
                first.named_in(Cause::new("cause.many-rows").with("most", MAX_AFFILIATIONS));
            fields.refuse(Field::Id, cause);
            return;
        }
        affiliations.retain(|other| !other.is_blank());
        affiliations.push(affiliation);
    }
}

/// Whether a word for the total stands in the place of the id, beside numbers of any length.
fn is_sum(filled: &[(usize, String)], id_column: usize) -> bool {
    let is_total = |text: &str| TOTALS.split(' ').any(|word| word == normalise::for_search(text));
    filled.iter().any(|(column, text)| *column == id_column && is_total(text))
        && filled.iter().filter(|(_, text)| text.contains(char::is_alphabetic)).count() == 1
}

enum Merged {
    Agrees,
    Filled,
    Differs,
}

fn merge<T: PartialEq>(kept: &mut Option<T>, new: Option<T>) -> Merged {
    match (&kept, new) {
        (Some(kept), Some(new)) if *kept != new => Merged::Differs,
        (None, new @ Some(_)) => {
            *kept = new;
            Merged::Filled
        }
        _ => Merged::Agrees,
    }
}
