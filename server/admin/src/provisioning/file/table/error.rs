//! Why a file cannot be read as a table.

use super::limits::{MAX_BYTES, MAX_CELL, MAX_COLUMNS, MAX_ROWS};

/// Why a file cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum TableError {
    #[error("it is larger than the limit of {} MiB; split it", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it has more than the limit of {MAX_ROWS} rows; split it")]
    TooManyRows,
    #[error("it lies beyond the limit of {MAX_COLUMNS} columns; empty it")]
    TooFarRight { row: usize, column: usize },
    #[error("it is longer than the limit of {MAX_CELL} characters")]
    LongCell { row: usize, column: usize },
    #[error("it is longer than the limit of 1 MiB for a row; is a quotation mark left open?")]
    LongRow { row: usize },
    #[error("a quotation mark opens this cell and none closes it, so it swallows what follows")]
    OpenQuote { row: usize, column: usize },
    #[error("unpacked, the workbook is too large: the limit is {0}; save the sheet as CSV")]
    Unpacked(String),
    #[error("it is {0}; save it as an Excel workbook (.xlsx) without a password, or as CSV")]
    Format(&'static str),
    #[error("the workbook is damaged ({0}); open it and save it again")]
    Damaged(String),
    #[error("no encoding is called {0:?}; use a name such as utf-8 or windows-1250")]
    Encoding(String),
    #[error("it has bytes that are no text in {0}; name its encoding, or save it as CSV UTF-8")]
    Undecodable(&'static str),
    #[error(
        "it is neither a text nor a workbook, or is UTF-16 without a byte order mark; name its \
         encoding, or save it as CSV UTF-8 or as .xlsx"
    )]
    Binary,
}

/// Where in a file an error lies.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    /// The row's number, counting from 1.
    pub row: usize,
    /// The column, counting from 0, if the error lies in one cell.
    pub column: Option<usize>,
}

impl TableError {
    /// Where the error lies, unless it concerns the whole file.
    pub fn place(&self) -> Option<Place> {
        match *self {
            Self::TooFarRight { row, column }
            | Self::LongCell { row, column }
            | Self::OpenQuote { row, column } => Some(Place { row, column: Some(column) }),
            Self::LongRow { row } => Some(Place { row, column: None }),
            _ => None,
        }
    }

    pub(super) fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect())
    }
}
