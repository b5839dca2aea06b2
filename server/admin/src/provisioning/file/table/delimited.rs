//! The rows of a CSV file.

use std::io::Read;

use super::error::TableError;
use super::limits::MAX_ROWS;
use super::row::{Cell, Row, Visit};

/// What may stand between the cells of a text file.
pub const DELIMITERS: [u8; 4] = *b",;\t|";
const MAX_ROW_BYTES: usize = 1 << 20;
const LINE_ENDS: [char; 2] = ['\r', '\n'];
/// A cell with a line break and fewer delimiters than this is taken for an address or a remark.
const LEAST_SWALLOWED: usize = 4;

/// Refuses at once what is no CSV, or has too many lines.
pub fn check(text: &str) -> Result<(), TableError> {
    let start = text.trim_start();
    // A stray zero byte is the problem of its cell alone.
    if text.bytes().take(1024).filter(|&byte| byte == 0).count() > 4 {
        Err(TableError::Binary)
    } else if ["<?xml", "<html", "<!doctype", "<table"].iter().any(|tag| begins(start, tag)) {
        Err(TableError::Format("markup"))
    } else if line_ends(text) > MAX_ROWS {
        Err(TableError::TooManyRows)
    } else {
        Ok(())
    }
}

/// The one that Excel's line `sep=;` names, or else the usual ones.
pub fn delimiters(text: &str) -> Vec<u8> {
    declared(text).map_or(DELIMITERS.to_vec(), |(delimiter, _)| vec![delimiter])
}

/// Visits each row in which something is written.
pub fn rows(text: &str, delimiter: u8, visit: Visit<'_>) -> Result<(), TableError> {
    // Excel does not show the line that names the delimiter, and DOS ended files with Ctrl-Z.
    let text = declared(text).map_or(text, |(_, rest)| rest).trim_end_matches('\u{1a}');
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes().take(0));
    let mut record = csv::StringRecord::new();
    let mut number = 1;
    let mut done = 0;
    loop {
        // The reader passes over empty lines in silence, but they count as rows.
        let start = text.len() - text[done..].trim_start_matches(LINE_ENDS).len();
        number += line_ends(&text[done..start]);
        reader.get_mut().set_limit((start - done + 2 * MAX_ROW_BYTES) as u64);
        let too_long = TableError::LongRow { row: number };
        if !reader.read_record(&mut record).map_err(|_| too_long.clone())? {
            return Ok(());
        }
        let written = text.get(start..reader.position().byte() as usize);
        let written = written.filter(|written| written.len() <= MAX_ROW_BYTES).ok_or(too_long)?;
        let written = written.trim_end_matches(LINE_ENDS);
        done = start + written.len();
        let mut row = row(&record, written, delimiter.into(), number)?;
        row.lacks_line_end = done == text.len();
        if !row.cells.is_empty() && visit(&row).is_break() {
            return Ok(());
        }
    }
}

fn row<'a>(
    record: &'a csv::StringRecord,
    written: &str,
    delimiter: char,
    number: usize,
) -> Result<Row<'a>, TableError> {
    let mut row = Row { number, ..Row::default() };
    let mut column = 0;
    let mut fields = record.iter();
    while let Some(field) = fields.next() {
        let open_quote = TableError::OpenQuote { row: number, column };
        let mut text = std::borrow::Cow::from(field);
        if field.starts_with(' ') && field.trim_start().starts_with('"') {
            // The reader takes a quotation mark after a space for text, and splits what it holds.
            let mut quotes = field.matches('"').count();
            while quotes % 2 == 1 {
                let more = fields.next().ok_or(open_quote.clone())?;
                quotes += more.matches('"').count();
                text.to_mut().extend(std::iter::once(delimiter).chain(more.chars()));
            }
            if let Some(inner) =
                text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
            {
                text = inner.replace("\"\"", "\"").into();
            }
        } else if swallows(field, written, delimiter, record.len()) {
            return Err(open_quote);
        }
        row.put(column, Cell::Text(text))?;
        column += 1;
    }
    Ok(Row { width: Some(column), ..row })
}

/// The reader forgives a stray quotation mark, and reads on to the next one or to the file's end.
fn swallows(field: &str, written: &str, delimiter: char, width: usize) -> bool {
    let has_break = field.contains(LINE_ENDS);
    if !has_break && !field.contains(delimiter) {
        return false;
    }
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let is_closed =
        [field, field.trim_end_matches(' ')].iter().any(|text| written.contains(&quoted(text)));
    let holds_a_row =
        has_break && field.matches(delimiter).count() >= LEAST_SWALLOWED.max(width - 1);
    !is_closed || holds_a_row
}

/// The delimiter that a first line `sep=;` names, and the text after that line.
fn declared(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_once('\n')?;
    let line = line.trim_start_matches('"');
    let delimiter =
        *line.as_bytes().get(4).filter(|byte| byte.is_ascii_punctuation() || **byte == b'\t')?;
    begins(line, "sep=").then_some((delimiter, rest))
}

fn begins(text: &str, with: &str) -> bool {
    text.get(..with.len()).is_some_and(|start| start.eq_ignore_ascii_case(with))
}

fn line_ends(text: &str) -> usize {
    match text.matches('\n').count() {
        0 => text.matches('\r').count(),
        count => count,
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use proptest::prelude::*;

    use super::*;

    fn read(text: &str, delimiter: u8) -> Result<Vec<(usize, Vec<String>)>, TableError> {
        let mut all = Vec::new();
        rows(text, delimiter, &mut |row| {
            all.push((row.number, row.cells.iter().map(|cell| cell.text().to_owned()).collect()));
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }

    #[test]
    fn a_stray_quotation_mark_swallows_no_row() {
        let texts = [
            "a,b\n1,\"x\n2,y\n",
            "a,b\n1,\"x\n2,\"y\"\n",
            "a,b\n1,\"x,y",
            "a,b,c,d,e\n1,\"x,3,4,5\n2,y\",3,4,5\n",
        ];
        for text in texts {
            assert_eq!(
                read(text, b','),
                Err(TableError::OpenQuote { row: 2, column: 1 }),
                "{text}"
            );
        }
    }

    #[test]
    fn spaces_may_stand_around_quotation_marks() {
        let rows = read("1, \"x, y\", \"z\",\"v, w\" \n", b',').unwrap();
        assert_eq!(rows[0].1, ["1", "x, y", "z", "v, w "]);
    }

    proptest! {
        #[test]
        fn what_is_written_reads_back_under_its_row_number(
            table in prop::collection::vec(prop::collection::vec("[ač][a\",;\n ]{0,3}", 0..4), 0..8),
            delimiter in prop::sample::select(&DELIMITERS[..]),
            end in "\n|\r\n|\r",
        ) {
            let line = |cells: &Vec<String>| {
                let quoted = cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
                quoted.collect::<Vec<_>>().join(&char::from(delimiter).to_string())
            };
            let text = table.iter().map(line).collect::<Vec<_>>().join(&end);
            let expected = (1..).zip(table).filter(|(_, cells)| !cells.is_empty());
            prop_assert_eq!(read(&text, delimiter), Ok(expected.collect()));
        }

        #[test]
        fn any_text_gives_rows_in_order_or_names_one(text in "[ač\u{feff}\",; \r\n]{0,40}") {
            match read(&text, b',') {
                Ok(rows) => prop_assert!(rows.is_sorted_by(|one, next| one.0 < next.0)),
                Err(error) => prop_assert!(error.place().is_some()),
            }
        }
    }
}
