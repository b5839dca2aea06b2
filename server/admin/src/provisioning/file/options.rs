//! What the sender of a file can say about it.

use cardpass_store::named;

use super::column_option::ColumnOption;

/// What a file cannot always tell by itself.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// How to read 01/02/1985. By default, as the other dates in its column.
    pub date_order: Option<DateOrder>,
    /// The encoding of a CSV file without a byte order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The name of the sheet, where several hold data.
    pub sheet: Option<String>,
    /// What the columns hold whose titles do not say it.
    pub columns: Vec<ColumnOption>,
}

named! {
    /// Whether 01/02/1985 is in February or in January.
    pub enum DateOrder {
        /// It is in February.
        DayFirst = "day-first" | "dmy",
        /// It is in January.
        MonthFirst = "month-first" | "mdy",
    }
}
