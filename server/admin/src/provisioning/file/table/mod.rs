//! CSV and XLSX files as numbered rows of cells, one row at a time and within stated limits.

mod archive;
mod delimited;
mod error;
mod limits;
mod number_format;
mod row;
mod text;
mod workbook;

pub use delimited::DELIMITERS;
pub use error::{Place, TableError};
pub use limits::{MAX_BYTES, MAX_CELL, MAX_COLUMNS, MAX_ROWS};
pub use row::{Cell, Layout, Row, Visit, column_letters};

use text::Text;
use workbook::Workbook;

/// An opened file.
pub struct Table<'a>(Content<'a>);

enum Content<'a> {
    Text(Text<'a>),
    Workbook(Box<Workbook<'a>>),
}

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
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(TableError::Format("xls")),
            [b'%', b'P', b'D', b'F', ..] => Err(TableError::Format("pdf")),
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
        if let Content::Workbook(workbook) = &mut self.0
            && let Layout::Sheet { name, .. } = layout
        {
            let formatting = workbook.formatting(name)?;
            return workbook.rows(name, &formatting, visit);
        }
        self.unformatted_rows(layout, visit)
    }

    /// Visits the rows without merged cells and number formats, which take a pass over the whole sheet.
    pub fn unformatted_rows(
        &mut self,
        layout: &Layout,
        visit: Visit<'_>,
    ) -> Result<(), TableError> {
        match (&mut self.0, layout) {
            (Content::Text(Text { text, .. }), Layout::Delimited(delimiter)) => {
                delimited::rows(text, *delimiter, visit)
            }
            (Content::Workbook(workbook), Layout::Sheet { name, .. }) => {
                workbook.rows(name, &Default::default(), visit)
            }
            _ => Ok(()),
        }
    }
}
