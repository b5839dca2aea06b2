//! The rows of an XLSX workbook, read cell by cell: a sheet's stated size is never allocated.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Cell, Layout, Row, TableError, Visit, archive};

/// From here on, a spreadsheet's number has lost digits.
const INEXACT: f64 = 1e15;
/// The number of the day after 9999-12-31.
const END_OF_DATES: f64 = 2_958_466.0;
const MAX_SHEETS: usize = 256;

pub struct Workbook<'a>(Xlsx<Cursor<&'a [u8]>>);

/// For the row and column at which a merged cell begins, its last row. All count from 0.
pub type Merged = HashMap<(u32, u32), u32>;

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, TableError> {
        archive::check(bytes)?;
        let workbook = Xlsx::new(Cursor::new(bytes)).map_err(TableError::damaged)?;
        if workbook.sheets_metadata().len() > MAX_SHEETS {
            return Err(TableError::Unpacked(format!("{MAX_SHEETS} sheets")));
        }
        Ok(Self(workbook))
    }

    pub fn sheets(&self) -> Vec<Layout> {
        let sheets = self.0.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
        let layout = |it: &calamine::Sheet| Layout::Sheet {
            name: it.name.clone(),
            is_hidden: it.visible != SheetVisible::Visible,
        };
        sheets.map(layout).collect()
    }

    pub fn counts_from_1904(&self) -> bool {
        self.0.has_1904_epoch()
    }

    pub fn merged(&mut self, sheet: &str) -> Result<Merged, TableError> {
        let areas = self.0.merge_cells_by_sheet_name(sheet).map_err(TableError::damaged)?;
        Ok(areas
            .into_iter()
            .filter(|it| it.end.0 > it.start.0)
            .map(|it| (it.start, it.end.0))
            .collect())
    }

    pub fn rows(
        &mut self,
        sheet: &str,
        merged: &Merged,
        visit: Visit<'_>,
    ) -> Result<(), TableError> {
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(TableError::damaged)?;
        let (mut row, mut reaching) = (Row::default(), BTreeMap::<usize, (usize, Cell<'_>)>::new());
        loop {
            let next = reader.next_cell_with_formula_metadata().map_err(TableError::damaged)?;
            let number = next.as_ref().map_or(usize::MAX, |it| it.pos.0 as usize + 1);
            if number < row.number {
                return Err(TableError::damaged("its rows are out of order"));
            } else if number > row.number {
                if !row.cells.is_empty() {
                    reaching.retain(|_, (last, _)| *last >= row.number);
                    reaching
                        .iter()
                        .try_for_each(|(&column, (_, cell))| row.put(column, cell.clone()))?;
                    if visit(&row).is_break() {
                        return Ok(());
                    }
                }
                row.number = number;
                row.cells.clear();
            }
            let Some(next) = next else { return Ok(()) };
            let (column, cell) = (next.pos.1 as usize, cell(next.value, next.formula.is_some()));
            if let Some(&last) = merged.get(&next.pos).filter(|_| column < super::MAX_COLUMNS) {
                reaching.insert(column, (last as usize + 1, cell.clone()));
            }
            row.put(column, cell)?;
        }
    }
}

fn cell(value: DataRef<'_>, is_formula: bool) -> Cell<'_> {
    Cell::Text(match value {
        // Programs that write formulas without working them out leave nothing, or a zero.
        DataRef::Empty | DataRef::Float(0.0) if is_formula => return Cell::Formula,
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => text.into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => digits(number).into(),
        DataRef::Bool(is_true) => if is_true { "TRUE" } else { "FALSE" }.into(),
        DataRef::DateTime(it) if it.is_datetime() && (1.0..END_OF_DATES).contains(&it.as_f64()) => {
            let (year, month, day, ..) = it.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}").into()
        }
        DataRef::DateTime(it) => digits(it.as_f64()).into(),
        DataRef::Error(error) => error.to_string().into(),
    })
}

fn digits(number: f64) -> String {
    if number.abs() < INEXACT {
        number.to_string()
    } else {
        format!("{number:E}").replace('E', "E+")
    }
}
