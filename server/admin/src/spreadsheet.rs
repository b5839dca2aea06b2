//! CSV files for a spreadsheet, in which no text can become a formula.

/// The first bytes of a file, by which a spreadsheet knows that it is UTF-8.
pub const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A whole file.
pub fn file(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    [BYTE_ORDER_MARK.as_bytes(), &lines(rows)].concat()
}

/// Rows that go on from earlier ones.
pub fn lines(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    let mut csv = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(vec![]);
    for row in rows {
        csv.write_record(row.iter().map(|cell| inert(cell))).expect("the rows are equally long");
    }
    csv.into_inner().expect("memory takes any record")
}

/// Puts an apostrophe before whatever could begin a formula, also after a character at which a
/// spreadsheet with other habits would begin a new cell.
fn inert(text: &str) -> String {
    let mut safe = String::new();
    let mut begins_cell = true;
    for c in text.chars() {
        if begins_cell && "=+-@＝＋－＠".contains(c) {
            safe.push('\'');
        }
        begins_cell = ",;|\t\r\n".contains(c) || begins_cell && (c == '"' || c.is_whitespace());
        safe.push(c);
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_begins_a_formula_however_the_line_is_split() {
        assert_eq!(inert("=1+1"), "'=1+1");
        assert_eq!(inert(" @A;\"+B, -C|＝D"), " '@A;\"'+B, '-C|'＝D");
        assert_eq!(inert("Split-Dalmatia + islands"), "Split-Dalmatia + islands");
    }
}
