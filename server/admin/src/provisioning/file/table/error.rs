//! Why a file cannot be read as a table.

use cardpass_domain::i18n::Message;

use super::limits::{MAX_BYTES, MAX_CELL, MAX_COLUMNS, MAX_ROWS};

/// Why a file cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.message())]
#[expect(missing_docs, reason = "the messages describe each")]
pub enum TableError {
    TooLarge,
    TooManyRows,
    TooFarRight {
        row: usize,
        column: usize,
    },
    LongCell {
        row: usize,
        column: usize,
    },
    LongRow {
        row: usize,
    },
    OpenQuote {
        row: usize,
        column: usize,
    },
    /// With the limit that is exceeded.
    Unpacked(String),
    /// With the keyword of what the file is.
    Format(&'static str),
    Damaged(String),
    Encoding(String),
    Undecodable(&'static str),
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
    /// What is wrong, and what to do.
    pub fn message(&self) -> Message {
        match self {
            Self::TooLarge => Message::new("cause.large-file").with("most", MAX_BYTES >> 20),
            Self::TooManyRows => Message::new("cause.many-file-rows").with("most", MAX_ROWS),
            Self::TooFarRight { .. } => Message::new("cause.far-right").with("most", MAX_COLUMNS),
            Self::LongCell { .. } => Message::new("cause.long-cell").with("most", MAX_CELL),
            Self::LongRow { .. } => Message::new("cause.long-row"),
            Self::OpenQuote { .. } => Message::new("cause.open-quote"),
            Self::Unpacked(limit) => Message::new("cause.unpacked").with("limit", limit),
            Self::Format(format) => Message::new("cause.format").with("format", format),
            Self::Damaged(text) => Message::new("cause.damaged-workbook").with("text", text),
            Self::Encoding(name) => Message::new("cause.unknown-encoding").with("name", name),
            Self::Undecodable(name) => Message::new("cause.undecodable").with("name", name),
            Self::Binary => Message::new("cause.binary"),
        }
    }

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
