//! Naming the place of a problem in a file.

use cardpass_domain::i18n::Message;

use super::table::{self, TableError};
use crate::provisioning::run::{Place, Problems};

/// What comes of opening a CSV file with the wrong delimiter and saving it.
pub const IN_ONE_CELL: Message = Message::new("cause.in-one-cell");

/// One problem with the file as a whole.
pub fn refusal(cause: Message) -> Problems {
    let mut problems = Problems::default();
    problems.add(Place::File, None, cause);
    problems
}

/// `problems`, and then the error that stopped the reading. `title_of` names a column.
pub fn unreadable(
    mut problems: Problems,
    error: &TableError,
    title_of: impl Fn(usize) -> String,
) -> Problems {
    match error.place() {
        Some(table::Place { row, column }) => {
            problems.add(Place::Row(row), column.map(title_of).as_deref(), error.message())
        }
        None => problems.add(Place::File, None, error.message()),
    }
    problems
}
