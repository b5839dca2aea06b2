//! The rows below the header: which of them are people, and which are the same person.

use std::collections::{BTreeSet, HashMap, hash_map};

use cardpass_domain::people::update::{AffiliationEntry, Affiliations, Entry};
use cardpass_pki::NationalId;
use cardpass_system::normalise;

use super::cell::{self, LEAST_DIGITS, has_number, is_personal, shown};
use super::columns::Field;
use super::dates::{Calendar, is_date};
use super::fields::Fields;
use super::header::Header;
use super::table::{DELIMITERS, Row, TableError};
use super::{IN_ONE_CELL, Reading, place, refusal, unreadable, values};
use crate::provisioning::run::{Listed, Problems};

/// The most different rows of one person.
const MAX_TIES: usize = 100;
/// The most rows that are named as left out.
const MAX_NOTED: usize = 10;
const TOTALS: &str = "total totals subtotal grand sum count ukupno sveukupno zbroj";
const REMARKS: &str = "page generated exported printed created source note notes end rows records \
                       stranica izradio izradila izradeno ispisano izvor napomena datum kraj potpis";
const SHIFTED: &str = "it has more cells than the header, so its columns may have shifted; put \
                       quotation marks around a value that holds the delimiter";
const CUT_OFF: &str = "the file is cut off here: the row lacks cells and its line end; copy the \
                       file again, or end the line if the row is whole";

/// Gathers the people of one pass over the file.
pub struct People<'a> {
    header: &'a Header<'a>,
    country: &'a str,
    calendars: &'a mut [Calendar; 2],
    listed: Vec<Listed>,
    known: HashMap<NationalId, usize>,
    /// The row that gave a person's field, where it was not their first.
    given_later: HashMap<(usize, Field), usize>,
    problems: Problems,
    /// Lone texts since the last person: a footer, unless another person follows.
    trailing: Vec<usize>,
    left_out: Vec<usize>,
    unread: BTreeSet<usize>,
    /// The fewest cells in a person's row, and the most with the number of that row.
    widths: (usize, (usize, usize)),
}

impl<'a> People<'a> {
    pub fn new(header: &'a Header<'a>, country: &'a str, calendars: &'a mut [Calendar; 2]) -> Self {
        let (listed, known, given_later, problems, trailing, left_out, unread) = Default::default();
        let widths = (usize::MAX, (0, 0));
        Self {
            header,
            country,
            calendars,
            listed,
            known,
            given_later,
            problems,
            trailing,
            left_out,
            unread,
            widths,
        }
    }

    pub fn take(&mut self, row: &Row<'_>) {
        if row.number <= self.header.row || self.passes_over(row) {
            return;
        }
        for number in self.trailing.drain(..) {
            let cause = "it is a text among the people; give it a column, or remove the row";
            self.problems.add(&place(number), None, cause);
        }
        if self.is_in_one_cell(row) {
            return self.problems.add(&place(row.number), None, IN_ONE_CELL);
        } else if self.is_cut_off(row) {
            return self.problems.add(&place(row.number), None, CUT_OFF);
        } else if self.is_shifted(row) {
            return self.problems.add(&place(row.number), None, SHIFTED);
        }
        let is_unread = |&at: &usize| !row.text(at).is_empty() && !self.header.reads(at);
        self.unread.extend((0..row.cells.len()).filter(is_unread));

        let (before, [births, ends]) = (self.problems.count, &mut *self.calendars);
        let mut fields = Fields { row, header: self.header, problems: &mut self.problems };
        let id = fields.get(Field::Id, |text| values::national_id(text, self.country));
        if id.is_none() && fields.problems.count == before {
            fields.refuse(Field::Id, "it is empty, and every person needs a national number");
        }
        if let (Some(entry), tie) = (fields.entry(id, births), fields.tie(ends)) {
            self.add(row, entry, tie);
        }
    }

    pub fn finish(mut self, outcome: Result<(), TableError>) -> Result<Reading, Problems> {
        if let Err(error) = outcome {
            return Err(unreadable(self.problems, &error, Some(self.header)));
        }
        // An empty cell too many is harmless only if every row has it.
        let (fewest, (most, row)) = self.widths;
        if self.header.width.is_some_and(|width| most > width.max(fewest)) {
            self.problems.add(&place(row), None, SHIFTED);
        }
        self.problems.into_result()?;
        if self.listed.is_empty() {
            return Err(refusal("it lists nobody below its header"));
        }
        self.left_out.append(&mut self.trailing);
        let more = (self.left_out.len() > MAX_NOTED).then(|| "…".to_owned());
        let rows = self.left_out.iter().take(MAX_NOTED).map(usize::to_string).chain(more);
        let columns = self.unread.iter().map(|&column| self.header.title(column));
        let notes = [("columns", Vec::from_iter(columns)), ("rows", Vec::from_iter(rows))];
        let notes = notes.into_iter().filter(|(_, all)| !all.is_empty());
        let notes = notes.map(|(what, all)| format!("{what} left out: {}", all.join(", ")));
        self.listed.shrink_to_fit();
        Ok(Reading { listed: self.listed, notes: notes.collect() })
    }

    /// Whether the row is a repeated header, a rule, a total or a remark.
    fn passes_over(&mut self, row: &Row<'_>) -> bool {
        let id_column = self.header.column(Field::Id).unwrap_or(0);
        if is_personal(row.text(id_column)) {
            return false;
        }
        let is_filled = |(_, it): &(usize, &_)| cell::value(it, " ") != Ok(None);
        let filled = row.cells.iter().enumerate().filter(is_filled);
        let filled = Vec::from_iter(filled.map(|(column, it)| (column, shown(it.text()))));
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
        let (Some((column, text)), others) = (worded.next(), worded.count()) else { return false };
        let words = normalise::words(text);
        let opens_with =
            |list: &str| list.split(' ').any(|it| words.first().is_some_and(|word| word == it));
        // A mangled number, such as 1.23457E+10, must not pass for a footer.
        let is_phrase = words.iter().filter(|it| !it.contains(char::is_numeric)).count() > 1;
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
        let (Some(width), Some(expected)) = (row.width, self.header.width) else { return false };
        // "Ilica 1, Zagreb" leaves one cell that begins with a space.
        let spaced = || row.cells.iter().skip(1).map(|it| it.text()).filter(|it| !it.is_empty());
        let is_split =
            || spaced().any(|it| it.starts_with(' ')) && !spaced().all(|it| it.starts_with(' '));
        if row.cells.len() > expected || (width > expected && is_split()) {
            return true;
        }
        let (fewest, most) = &mut self.widths;
        *fewest = width.min(*fewest);
        if width > most.0 {
            *most = (width, row.number);
        }
        false
    }

    fn add(&mut self, row: &Row<'_>, mut entry: Entry, tie: AffiliationEntry) {
        let at = match self.known.entry(entry.national_id.clone()) {
            hash_map::Entry::Occupied(known) => *known.get(),
            hash_map::Entry::Vacant(new) => {
                new.insert(self.listed.len());
                entry.affiliations = Affiliations::All(vec![tie]);
                return self.listed.push(Listed { place: place(row.number), entry });
            }
        };
        let Listed { place: first, entry: kept } = &mut self.listed[at];
        let mut fields = Fields { row, header: self.header, problems: &mut self.problems };
        let (old, new) = (&mut kept.particulars, entry.particulars);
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
                Merged::Filled => drop(self.given_later.insert((at, field), row.number)),
                Merged::Differs => {
                    let other =
                        self.given_later.get(&(at, field)).map_or(first.clone(), |&it| place(it));
                    fields.refuse(field, format!("{other} has the same person with another value"));
                }
            }
        }
        let Affiliations::All(ties) = &mut kept.affiliations else { return };
        if tie.is_blank() || ties.contains(&tie) {
            return;
        } else if ties.len() == MAX_TIES {
            return fields
                .refuse(Field::Id, format!("the person of {first} has over {MAX_TIES} rows"));
        }
        ties.retain(|it| !it.is_blank());
        ties.push(tie);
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
