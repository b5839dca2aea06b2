//! The people in a CSV or XLSX file, as clerks and spreadsheets write it. What is wrong or could
//! mean two things is a problem that names its row and column, and nothing is guessed.

mod cell;
mod column_option;
mod columns;
mod dates;
mod fields;
mod header;
mod people;
mod search;
pub mod table;
#[cfg(test)]
mod tests;
mod titles;
pub mod upload;
mod values;

use std::ops::ControlFlow;

use cardpass_store::named;
use cardpass_system::clock::Time;

pub use column_option::{ColumnOption, MalformedColumnOption};

use super::run::{Listed, Problems};
use dates::Calendar;
use header::Header;
use people::People;
use table::{Layout, Table, TableError, column_letters};

/// The place of a problem that lies in no one row.
const FILE: &str = "the file";
/// What comes of opening a CSV file with the wrong delimiter and saving it.
const IN_ONE_CELL: &str = "the whole line stands in one cell, or within one pair of quotation \
                           marks; split it into columns (in Excel: Data, Text to Columns), and \
                           save the file again";

/// What a file cannot always tell by itself.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// How to read 01/02/1985. By default, as the other dates in its column.
    pub date_order: Option<DateOrder>,
    /// Of a CSV file without a byte order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The name of the sheet, where several hold data.
    pub sheet: Option<String>,
    /// What the columns hold whose titles do not say it.
    pub columns: Vec<ColumnOption>,
}

named! {
    /// Whether 01/02/1985 is in February or in January.
    pub enum DateOrder {
        DayFirst = "day-first" | "dmy",
        MonthFirst = "month-first" | "mdy",
    }
}

/// What a file gave.
#[derive(Debug)]
pub struct Reading {
    /// One entry for each person, in the order of their first rows.
    pub listed: Vec<Listed>,
    /// What was left out or inferred, for whoever sent the file.
    pub notes: Vec<String>,
}

/// The people in the file, or else its problems. A bare number is one of `country`. `progress` hears
/// the number of each row.
pub fn read(
    bytes: &[u8],
    options: &Options,
    country: &str,
    now: Time,
    progress: &mut dyn FnMut(usize),
) -> Result<Reading, Problems> {
    let opened = Table::open(bytes, options.encoding.as_deref(), country);
    let mut table = opened.map_err(|error| unreadable(Problems::default(), &error, None))?;
    let (layout, header) = search::find(&mut table, options)?;
    let mut calendars = [Calendar::of_births, Calendar::of_ends]
        .map(|new| new(now, options.date_order, table.counts_from_1904()));
    let mut reading = loop {
        let mut people = People::new(&header, country, &mut calendars);
        let outcome = table.rows(&layout, &mut |row| {
            progress(row.number);
            people.take(row);
            ControlFlow::Continue(())
        });
        let reading = people.finish(outcome);
        // A late row can settle how the dates above it are meant. That happens at most once.
        if !calendars.each_mut().map(Calendar::settle).contains(&true) {
            break reading?;
        }
    };
    if let Some(name) = table.guessed_encoding() {
        reading.notes.push(format!("the text was read as {name}"));
    }
    if let (Layout::Sheet { name, .. }, 2..) = (&layout, table.layouts().len()) {
        reading.notes.push(format!("only the sheet {name:?} was read"));
    }
    Ok(reading)
}

fn place(row: usize) -> String {
    format!("row {row}")
}

fn refusal(cause: impl std::fmt::Display) -> Problems {
    let mut problems = Problems::default();
    problems.add(FILE, None, cause);
    problems
}

fn unreadable(mut problems: Problems, error: &TableError, header: Option<&Header<'_>>) -> Problems {
    let name = |column| header.map_or_else(|| column_letters(column), |it| it.title(column));
    match error.place() {
        Some((row, column)) => problems.add(&place(row), column.map(name).as_deref(), error),
        None => problems.add(FILE, None, error),
    }
    problems
}
