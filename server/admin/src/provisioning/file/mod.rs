//! The people in a CSV or XLSX file, as clerks and spreadsheets write it. What is wrong or could
//! mean two things is a problem that names its row and column, and nothing is guessed.

mod cell;
mod column_option;
mod columns;
mod dates;
mod fields;
mod header;
mod options;
mod people;
mod problems;
mod search;
pub mod table;
#[cfg(test)]
mod tests;
mod titles;
pub mod upload;
mod values;

use std::ops::ControlFlow;

use cardpass_domain::i18n::Message;
use cardpass_system::clock::Time;

pub use column_option::{ColumnOption, MalformedColumnOption};
pub use options::{DateOrder, Options};
pub use people::Reading;

use super::run::Problems;
use dates::Calendars;
use people::People;
use problems::unreadable;
use table::{Layout, Table, column_letters};

/// A file with every usual column, and two made-up people.
pub const SAMPLE: &str = include_str!("sample.csv");

/// The people in the file with the problems of their rows, or why it cannot be read at all. A bare number is one of `country`. `progress` hears
/// the number of each row.
pub fn read(
    bytes: &[u8],
    options: &Options,
    country: &str,
    now: Time,
    progress: &mut dyn FnMut(usize),
) -> Result<Reading, Problems> {
    let opened = Table::open(bytes, options.encoding.as_deref(), country);
    let mut table =
        opened.map_err(|error| unreadable(Problems::default(), &error, column_letters))?;
    let (layout, header) = search::find(&mut table, options)?;
    let mut calendars = Calendars::new(now, options.date_order, table.counts_from_1904());
    let mut reading = loop {
        let mut people = People::new(&header, country, &mut calendars);
        let outcome = table.rows(&layout, &mut |row| {
            progress(row.number);
            people.read_row(row);
            ControlFlow::Continue(())
        });
        let reading = people.finish(outcome);
        // A late row can settle how the dates above it are meant. That happens at most once.
        if !calendars.settle() {
            break reading?;
        }
    };
    if let Some(name) = table.guessed_encoding() {
        reading.notes.push(Message::new("left-out.encoding").with("name", name));
    }
    if let Layout::Sheet { name, .. } = &layout
        && table.layouts().len() > 1
    {
        reading.notes.push(Message::new("left-out.sheets").with("name", name));
    }
    Ok(reading)
}
