//! Rows and cells, as both formats give them.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::error::TableError;
use super::limits::{MAX_CELL, MAX_COLUMNS, MAX_ROWS};

/// One way to get rows out of a file. Only a caller who knows the header can tell the right one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Layout {
    /// A text file with this delimiter.
    Delimited(u8),
    /// One sheet of a workbook.
    Sheet {
        /// The sheet's name.
        name: String,
        /// Whether a spreadsheet hides it.
        is_hidden: bool,
    },
}

/// A row in which something is written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Row<'a> {
    /// Its number as a spreadsheet shows it, counting from 1.
    pub number: usize,
    /// From the first column to the last one that is filled.
    pub cells: Vec<Cell<'a>>,
    /// In a text file, how many cells the row has with the empty ones at its end.
    pub width: Option<usize>,
    /// Whether a text file ends in this row, without a line end.
    pub lacks_line_end: bool,
}

/// What a cell holds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cell<'a> {
    /// Text, a number in digits, or a date as year-month-day.
    Text(Cow<'a, str>),
    /// A formula whose result was not saved.
    FormulaWithoutResult,
    /// A formula whose saved result is 0, which often stands for no result.
    FormulaOfZero,
}

/// Takes a row, and says whether it wants the next.
pub type Visit<'v> = &'v mut dyn FnMut(&Row<'_>) -> ControlFlow<()>;

impl<'a> Row<'a> {
    /// The text in a column, counted from 0.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", Cell::text)
    }

    /// Fills a cell, unless that would exceed a limit.
    pub(super) fn put(&mut self, column: usize, cell: Cell<'a>) -> Result<(), TableError> {
        let row = self.number;
        let text = cell.text();
        if text.len() > MAX_CELL && text.chars().nth(MAX_CELL).is_some() {
            return Err(TableError::LongCell { row, column });
        } else if matches!(cell, Cell::Text(_)) && text.trim().is_empty() {
            return Ok(());
        } else if column >= MAX_COLUMNS {
            return Err(TableError::TooFarRight { row, column });
        } else if row > MAX_ROWS {
            return Err(TableError::TooManyRows);
        }
        self.cells.resize(self.cells.len().max(column + 1), Cell::Text("".into()));
        self.cells[column] = cell;
        Ok(())
    }
}

impl Cell<'_> {
    /// Empty for a formula without a usable result.
    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::FormulaWithoutResult | Self::FormulaOfZero => "",
        }
    }
}

/// What a spreadsheet calls a column that is counted from 0: A, B, … AA.
pub fn column_letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
