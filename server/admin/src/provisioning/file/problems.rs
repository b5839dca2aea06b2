//! Naming the place of a problem in a file.

use std::fmt::Display;

use super::table::{Place, TableError};
use crate::provisioning::run::Problems;

/// The place of a problem that lies in no one row.
const FILE: &str = "the file";
/// What comes of opening a CSV file with the wrong delimiter and saving it.
pub const IN_ONE_CELL: &str = "the whole line stands in one cell, or within one pair of quotation \
                           marks; split it into columns (in Excel: Data, Text to Columns), and \
                           save the file again";

/// The place of a problem in this row.
pub fn place(row: usize) -> String {
    format!("row {row}")
}

/// One problem with the file as a whole.
pub fn refusal(cause: impl Display) -> Problems {
    let mut problems = Problems::default();
    problems.add(FILE, None, cause);
    problems
}

/// `problems`, and then the error that stopped the reading. `title_of` names a column.
pub fn unreadable(
    mut problems: Problems,
    error: &TableError,
    title_of: impl Fn(usize) -> String,
) -> Problems {
    match error.place() {
        Some(Place { row, column }) => {
            problems.add(&place(row), column.map(title_of).as_deref(), error)
        }
        None => problems.add(FILE, None, error),
    }
    problems
}
