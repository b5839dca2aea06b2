//! The rows of an XLSX workbook, read cell by cell: a sheet's stated size is never allocated.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive;
use super::error::TableError;
use super::limits::MAX_COLUMNS;
use super::number_format::Padding;
use super::row::{Cell, Layout, Row, Visit};

/// From here on, a spreadsheet's number has lost digits.
const INEXACT: f64 = 1e15;
/// The number of the day after 9999-12-31.
const END_OF_DATES: f64 = 2_958_466.0;
const MAX_SHEETS: usize = 256;

/// An opened XLSX file.
pub struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

/// A row and a column, counted from 0.
type Position = (u32, u32);

/// A cell that is merged over several rows, and so stands in each of them.
struct TallCell<'a> {
    /// The number of its last row, counting from 1.
    last_row: usize,
    cell: Cell<'a>,
}

/// What a sheet says of its cells apart from their values.
#[derive(Default)]
pub struct Formatting {
    /// Where a merged cell begins, and its last row.
    merged: HashMap<Position, u32>,
    /// What each of the workbook's styles puts before a number.
    paddings: Vec<Option<Padding>>,
    /// The numbers whose style puts something there, in the sheet's order.
    padded: Vec<(Position, usize)>,
}

impl<'a> Workbook<'a> {
    /// Opens it, if it is within the limits.
    pub fn open(bytes: &'a [u8]) -> Result<Self, TableError> {
        archive::check(bytes)?;
        let workbook = Xlsx::new(Cursor::new(bytes)).map_err(TableError::damaged)?;
        if workbook.sheets_metadata().len() > MAX_SHEETS {
            return Err(TableError::Unpacked(format!("{MAX_SHEETS} sheets")));
        }
        Ok(Self(workbook))
    }

    /// Its worksheets, with the hidden ones.
    pub fn sheets(&self) -> Vec<Layout> {
        let sheets =
            self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let layout = |sheet: &calamine::Sheet| Layout::Sheet {
            name: sheet.name.clone(),
            is_hidden: sheet.visible != SheetVisible::Visible,
        };
        sheets.map(layout).collect()
    }

    /// Whether its dates count days from 1904.
    pub fn counts_from_1904(&self) -> bool {
        self.0.has_1904_epoch()
    }

    /// Reads a sheet's merged cells and number formats.
    pub fn formatting(&mut self, sheet: &str) -> Result<Formatting, TableError> {
        let areas = self.0.merge_cells_by_sheet_name(sheet).map_err(TableError::damaged)?;
        let tall = areas.into_iter().filter(|area| area.end.0 > area.start.0);
        let merged = tall.map(|area| (area.start, area.end.0)).collect();

        // The reader gives a cell with its style or with its formula, so styles need a pass too.
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(TableError::damaged)?;
        let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
        let paddings: Vec<_> = formats.map(|format| Padding::of(&format?.format_code)).collect();
        let mut padded = Vec::new();
        if paddings.iter().any(Option::is_some) {
            while let Some((cell, style)) =
                reader.next_cell_with_style_id().map_err(TableError::damaged)?
            {
                if is_whole(cell.get_value()) && paddings.get(style).is_some_and(Option::is_some) {
                    padded.push((cell.get_position(), style));
                }
            }
        }
        Ok(Formatting { merged, paddings, padded })
    }

    /// Visits each row of a sheet in which something is written.
    pub fn rows(
        &mut self,
        sheet: &str,
        formatting: &Formatting,
        visit: Visit<'_>,
    ) -> Result<(), TableError> {
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(TableError::damaged)?;
        let mut row = Row::default();
        let mut tall_by_column: BTreeMap<usize, TallCell<'_>> = BTreeMap::new();
        let Formatting { merged, paddings, padded } = formatting;
        let mut padded = padded.iter().peekable();
        loop {
            let next = reader.next_cell_with_formula_metadata().map_err(TableError::damaged)?;
            let number = next.as_ref().map_or(usize::MAX, |cell| cell.pos.0 as usize + 1);
            if number < row.number {
                return Err(TableError::damaged("its rows are out of order"));
            } else if number > row.number {
                if !row.cells.is_empty() {
                    tall_by_column.retain(|_, tall| tall.last_row >= row.number);
                    for (&column, tall) in &tall_by_column {
                        row.put(column, tall.cell.clone())?;
                    }
                    if visit(&row).is_break() {
                        return Ok(());
                    }
                }
                row.number = number;
                row.cells.clear();
            }
            let Some(next) = next else { return Ok(()) };
            let column = next.pos.1 as usize;
            let mut cell = cell(next.value, next.formula.is_some());
            if let Some(&(_, style)) = padded.next_if(|(position, _)| *position == next.pos)
                && let Some(padding) = &paddings[style]
            {
                cell = Cell::Text(padding.apply(cell.text()).into());
            }
            if let Some(&last) = merged.get(&next.pos).filter(|_| column < MAX_COLUMNS) {
                tall_by_column
                    .insert(column, TallCell { last_row: last as usize + 1, cell: cell.clone() });
            }
            row.put(column, cell)?;
        }
    }
}

fn cell(value: DataRef<'_>, is_formula: bool) -> Cell<'_> {
    Cell::Text(match value {
        DataRef::Empty if is_formula => return Cell::FormulaWithoutResult,
        DataRef::Float(0.0) if is_formula => return Cell::FormulaOfZero,
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => text.into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => digits(number).into(),
        DataRef::Bool(is_true) => if is_true { "TRUE" } else { "FALSE" }.into(),
        DataRef::DateTime(time)
            if time.is_datetime() && (1.0..END_OF_DATES).contains(&time.as_f64()) =>
        {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}").into()
        }
        DataRef::DateTime(time) => digits(time.as_f64()).into(),
        DataRef::Error(error) => error.to_string().into(),
    })
}

fn is_whole(value: &DataRef<'_>) -> bool {
    matches!(value, DataRef::Float(number) if (1.0..INEXACT).contains(number) && number.fract() == 0.0)
}

fn digits(number: f64) -> String {
    if number.abs() < INEXACT {
        number.to_string()
    } else {
        format!("{number:E}").replace('E', "E+")
    }
}
