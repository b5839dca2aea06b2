//! CSV and XLSX files as numbered rows of cells, one row at a time and within stated limits.

mod archive;
mod delimited;
mod number_format;
mod text;
mod workbook;

use std::borrow::Cow;
use std::ops::ControlFlow;

pub use delimited::DELIMITERS;

use text::Text;
use workbook::Workbook;

/// The most bytes in a file.
pub const MAX_BYTES: u64 = 512 << 20;
/// The most rows, with the header and the empty ones.
pub const MAX_ROWS: usize = 2_000_000;
/// The last column that may be filled.
pub const MAX_COLUMNS: usize = 256;
/// The most characters in a cell.
pub const MAX_CELL: usize = 10_000;

/// An opened file.
pub struct Table<'a>(Content<'a>);

enum Content<'a> {
    Text(Text<'a>),
    Workbook(Box<Workbook<'a>>),
}

/// One way to get rows out of a file. Only a caller who knows the header can tell the right one.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Layout {
    Delimited(u8),
    Sheet { name: String, is_hidden: bool },
}

/// A row in which something is written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Row<'a> {
    /// As a spreadsheet shows it.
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

/// Takes a row, and says whether it wants the next.
pub type Visit<'v> = &'v mut dyn FnMut(&Row<'_>) -> ControlFlow<()>;

impl<'a> Table<'a> {
    /// Tells the format by the content. `country` helps to guess the encoding of a text that has
    /// neither a byte order mark nor an `encoding`, and is not UTF-8.
    pub fn open(
        bytes: &'a [u8],
        encoding: Option<&str>,
        country: &str,
    ) -> Result<Self, TableError> {
        match bytes {
            _ if bytes.len() as u64 > MAX_BYTES => Err(TableError::TooLarge),
            [b'P', b'K', 3, 4, ..] => Ok(Self(Content::Workbook(Box::new(Workbook::open(bytes)?)))),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                Err(TableError::Format("an old .xls workbook, or one with a password"))
            }
            [b'%', b'P', b'D', b'F', ..] => Err(TableError::Format("a PDF document")),
            _ => {
                let decoded = text::decode(bytes, encoding, country)?;
                delimited::check(&decoded.text)?;
                Ok(Self(Content::Text(decoded)))
            }
        }
    }

    /// The sheets of a workbook, or the delimiters that a text may have.
    pub fn layouts(&self) -> Vec<Layout> {
        match &self.0 {
            Content::Text(Text { text, .. }) => {
                delimited::delimiters(text).into_iter().map(Layout::Delimited).collect()
            }
            Content::Workbook(workbook) => workbook.sheets(),
        }
    }

    /// The name of the encoding, if it had to be guessed.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        match self.0 {
            Content::Text(Text { guessed, .. }) => guessed,
            Content::Workbook(_) => None,
        }
    }

    /// Whether a date that shows as a number counts days from 1904, as on old Macs.
    pub fn counts_from_1904(&self) -> bool {
        matches!(&self.0, Content::Workbook(workbook) if workbook.counts_from_1904())
    }

    /// Visits the rows. A cell that is merged over several rows stands in each of them.
    pub fn rows(&mut self, layout: &Layout, visit: Visit<'_>) -> Result<(), TableError> {
        if let (Content::Workbook(workbook), Layout::Sheet { name, .. }) = (&mut self.0, layout) {
            let formatting = workbook.formatting(name)?;
            return workbook.rows(name, &formatting, visit);
        }
        self.glance(layout, visit)
    }

    /// The same without merged cells and number formats, which take a pass over the whole sheet.
    pub fn glance(&mut self, layout: &Layout, visit: Visit<'_>) -> Result<(), TableError> {
        match (&mut self.0, layout) {
            (Content::Text(Text { text, .. }), Layout::Delimited(by)) => {
                delimited::rows(text, *by, visit)
            }
            (Content::Workbook(workbook), Layout::Sheet { name, .. }) => {
                workbook.rows(name, &Default::default(), visit)
            }
            _ => Ok(()),
        }
    }
}

impl<'a> Row<'a> {
    /// The text in a column, counted from 0.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", Cell::text)
    }

    fn put(&mut self, column: usize, cell: Cell<'a>) -> Result<(), TableError> {
        let (row, text) = (self.number, cell.text());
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

impl TableError {
    /// The row at fault, and the column if it is one cell.
    pub fn place(&self) -> Option<(usize, Option<usize>)> {
        match *self {
            Self::TooFarRight { row, column }
            | Self::LongCell { row, column }
            | Self::OpenQuote { row, column } => Some((row, Some(column))),
            Self::LongRow { row } => Some((row, None)),
            _ => None,
        }
    }

    fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect())
    }
}

/// What a spreadsheet calls a column that is counted from 0: A, B, … AA.
pub fn column_letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
